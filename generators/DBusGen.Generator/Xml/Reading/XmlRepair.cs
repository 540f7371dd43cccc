using System.Text.RegularExpressions;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>
/// Hides three slips that lenient parsers let into published files: '&lt;' in an attribute, a bare '&amp;', and "--" in a comment.
/// Each is swapped for one noncharacter, so that positions hold.
/// </summary>
internal static class XmlRepair
{
    private const char LessThan = '\uFDD0';
    private const char Ampersand = '\uFDD1';
    private const char Hyphen = '\uFDD2';

    private static readonly Regex Markup = new(
        """<!--(?<comment>.*?)(?:-->|\z)|<!\[CDATA\[.*?(?:\]\]>|\z)|<(?>[\w:.-]+)(?>\s+[\w:.-]+\s*=\s*(?:"(?<value>[^"]*)"?|'(?<value>[^']*)'?))*""",
        RegexOptions.Singleline | RegexOptions.CultureInvariant);

    private static readonly Regex BareAmpersand = new(@"&(?!#?[\w:.-]+;)", RegexOptions.CultureInvariant);

    public static string Hide(string text)
    {
        char[] repaired = BareAmpersand.Replace(text, Ampersand.ToString()).ToCharArray();
        for (var match = Markup.Match(text); match.Success; match = match.NextMatch())
        {
            Swap(repaired, match.Groups["comment"], '-', Hyphen);
            Swap(repaired, match.Groups["value"], '<', LessThan);
        }

        return new string(repaired);
    }

    public static string Restore(string text) => text.Replace(LessThan, '<').Replace(Ampersand, '&').Replace(Hyphen, '-');

    private static void Swap(char[] text, Group group, char slip, char standIn)
    {
        foreach (Capture capture in group.Captures)
        {
            for (int i = capture.Index; i < capture.Index + capture.Length; i++)
            {
                text[i] = text[i] == slip ? standIn : text[i];
            }
        }
    }
}
