using System.Net;
using System.Text.RegularExpressions;

namespace DBusGen.Desktop;

/// <summary>The subset of HTML that notification servers and trays read.</summary>
internal static partial class Markup
{
    // Only these three, because some servers know no other entities and would show them as they are.
    public static string Escape(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    public static string ToText(string markup) => WebUtility.HtmlDecode(Tag().Replace(markup, ""));

    /// <summary>Keeps the links' texts.</summary>
    public static string RemoveLinks(string markup) => LinkTag().Replace(markup, "");

    /// <summary>Puts each image's <c>alt</c> text in its place.</summary>
    public static string RemoveImages(string markup) =>
        ImageTag().Replace(markup, image => AltText().Match(image.Value).Groups["text"].Value);

    [GeneratedRegex(@"</?a(\s[^<>]*)?>", RegexOptions.IgnoreCase)]
    private static partial Regex LinkTag();

    [GeneratedRegex(@"</?img([\s/][^<>]*)?>", RegexOptions.IgnoreCase)]
    private static partial Regex ImageTag();

    [GeneratedRegex("""\salt\s*=\s*("(?<text>[^"]*)"|'(?<text>[^']*)')""", RegexOptions.IgnoreCase)]
    private static partial Regex AltText();

    [GeneratedRegex("<[^<>]*>")]
    private static partial Regex Tag();
}
