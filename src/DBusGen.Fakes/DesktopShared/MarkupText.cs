using System.Net;
using System.Text.RegularExpressions;

namespace DBusGen.Fakes.DesktopShared;

internal static partial class MarkupText
{
    /// <summary>Gives what a user reads where a desktop renders this markup.</summary>
    public static string Render(string markup) => WebUtility.HtmlDecode(Tag().Replace(markup, ""));

    [GeneratedRegex("<[^<>]*>")]
    private static partial Regex Tag();
}
