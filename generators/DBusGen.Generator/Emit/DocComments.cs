using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit;

internal static class DocComments
{
    public const string BlockingGetter = "answers from the cache after <c>CachePropertiesAsync</c>, and otherwise blocks for one call";

    private static readonly char[] LineBreaks = ['\n', '\r', '\u0085', '\u2028', '\u2029'];

    /// <summary>Writes a summary from plain text or, if there is none, from the fallback, which is XML already.</summary>
    public static void Summary(this SourceWriter source, string? text, string fallback) => source.Element("summary", "", text, fallback);

    public static void Summary(this SourceWriter source, string xml) => source.Summary(null, xml);

    public static void Param(this SourceWriter source, string name, string? text, string fallback) =>
        source.Element("param", $" name=\"{name}\"", text, fallback);

    public static void Returns(this SourceWriter source, string text) => source.Element("returns", "", text, "");

    public static string Code(string text) => $"<c>{Literals.XmlText(text)}</c>";

    private static void Element(this SourceWriter source, string tag, string attributes, string? text, string fallback)
    {
        List<List<string>> paragraphs = Paragraphs(text ?? "");
        if (paragraphs.Sum(lines => lines.Count) <= 1)
        {
            source.Line($"/// <{tag}{attributes}>{(paragraphs.Count == 0 ? fallback : paragraphs[0][0])}</{tag}>");
            return;
        }

        source.Line($"/// <{tag}{attributes}>");
        foreach (List<string> lines in paragraphs)
        {
            if (paragraphs.Count > 1)
            {
                lines[0] = $"<para>{lines[0]}";
                lines[lines.Count - 1] += "</para>";
            }

            lines.ForEach(line => source.Line($"/// {line}"));
        }

        source.Line($"/// </{tag}>");
    }

    private static List<List<string>> Paragraphs(string text)
    {
        List<List<string>> paragraphs =
        [
            [],
        ];
        foreach (string line in text.Replace("\r\n", "\n").Replace('\t', ' ').Split(LineBreaks))
        {
            if (string.IsNullOrWhiteSpace(line))
            {
                paragraphs.Add([]);
            }
            else
            {
                paragraphs[paragraphs.Count - 1].Add(Literals.XmlText(line.Trim()));
            }
        }

        return paragraphs.FindAll(lines => lines.Count > 0);
    }
}
