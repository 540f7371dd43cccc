using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Turns the documentation formats found in introspection files into plain paragraphs.</summary>
internal static class DocText
{
    private const string Break = "\n\n";

    private static readonly HashSet<string> Blocks =
    [
        "p",
        "para",
        "summary",
        "description",
        "rationale",
        "div",
        "pre",
        "example",
        "permission",
        "errors",
        "ul",
        "ol",
        "dl",
        "list",
        "br",
        "tr",
        "h1",
        "h2",
        "h3",
        "h4",
    ];

    // Only known tags are markup: anything else in angle brackets, such as <uid>, is part of the text.
    private static readonly Regex DocBookTag = new(
        @"</?(?:(?<block>variablelist|itemizedlist|orderedlist|programlisting|note|warning|informaltable|table|row|refsect[123]|title)|(?<item>varlistentry)"
            + @"|(?<inline>literal|link|ulink|emphasis|filename|function|constant|type|parameter|option|command|varname|classname|structname|quote|code|tgroup|tbody|thead)"
            + @"|term|listitem|para|simpara|entry)(?:\s[^<>]*)?>",
        RegexOptions.CultureInvariant
    );

    private static readonly Regex InlineMarkup = new(
        @":[a-z]{2,10}:`(?<text>[^`<]+?)(?:\s?<[^`>]*>)?`|``(?<text>[^`]+)``|(?<=^|[\s(])(?:@(?=[A-Za-z_])|#(?=[A-Za-z]+[.A-Z][a-z])|%(?=[A-Z_]{3}))",
        RegexOptions.CultureInvariant
    );

    /// <summary>Reads <c>doc:doc</c>, <c>tp:docstring</c> and their like.</summary>
    public static string? FromElement(Element element)
    {
        var text = new StringBuilder();
        AppendContent(text, element);
        return Tidy(text.ToString());
    }

    /// <summary>Reads gtk-doc text, which holds DocBook or reStructuredText.</summary>
    public static string? FromGtkDoc(string source)
    {
        string text = DocBookTag.Replace(source, tag => tag switch
            {
                _ when tag.Groups["inline"].Success => "",
                _ when tag.Groups["item"].Success || tag.Groups["block"].Success => Break,
                _ => " ",
            });
        return Tidy(WebUtility.HtmlDecode(InlineMarkup.Replace(text, "${text}")));
    }

    public static string? Join(IEnumerable<string?> parts) =>
        string.Join(Break, parts.OfType<string>().Distinct()) is { Length: > 0 } text ? text : null;

    /// <summary>Trims each line, and starts a paragraph at each blank line and each list item.</summary>
    public static string? Tidy(string source)
    {
        var text = new StringBuilder();
        bool afterBlank = false;
        foreach (string rawLine in source.Split('\n'))
        {
            string line = rawLine.Trim();
            if (line.Length > 0)
            {
                text.Append(
                        text.Length == 0 ? ""
                        : afterBlank || line is ['*' or '-', ' ', ..] ? Break
                        : "\n"
                    )
                    .Append(line);
            }

            afterBlank = line.Length == 0;
        }

        return text.Length == 0 ? null : text.ToString();
    }

    private static void AppendContent(StringBuilder text, Element element)
    {
        foreach (object item in element.Content)
        {
            if (item is not Element child)
            {
                text.Append((string)item);
                continue;
            }

            switch (child.LocalName)
            {
                case "li" or "item":
                    text.Append(Break).Append("- ").Append(FromElement(child)).Append(Break);
                    break;
                case "term" or "dt":
                    text.Append(child.LocalName == "dt" ? Break : "").Append(FromElement(child)).Append(':');
                    break;
                case "error":
                    text.Append(Break).Append(child["name"]).Append(": ").Append(FromElement(child)).Append(Break);
                    break;
                case "definition" or "dd" or "td" or "th":
                    text.Append(' ').Append(FromElement(child));
                    break;
                default:
                    string edge = Blocks.Contains(child.LocalName) ? Break : "";
                    AppendContent(text.Append(edge), child);
                    text.Append(edge);
                    break;
            }
        }
    }
}
