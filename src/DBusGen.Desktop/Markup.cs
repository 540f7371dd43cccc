using System.Net;
using System.Text.RegularExpressions;

namespace DBusGen.Desktop;

/// <summary>The subset of HTML that notification servers and trays read.</summary>
internal static partial class Markup
{
    // Only these three, because some servers know no other entities and would show them as they are.
    public static string Escape(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    public static string ToText(string markup) => WebUtility.HtmlDecode(Tag().Replace(markup, ""));

    [GeneratedRegex("<[^<>]*>")]
    private static partial Regex Tag();
}
