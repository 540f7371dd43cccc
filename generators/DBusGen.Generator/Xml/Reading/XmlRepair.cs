using System.Text.RegularExpressions;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>
/// Hides the slips that get into published files: '&lt;' in an attribute, a bare '&amp;', an undeclared entity, and "--" in a comment.
/// Each is swapped for one noncharacter, so that positions hold.
/// </summary>
internal static class XmlRepair
{
    private const char LessThan = '\uFDD0';
    private const char Ampersand = '\uFDD1';
    private const char Hyphen = '\uFDD2';

    private static readonly Regex Markup = new(
        """<!--(?<comment>.*?)(?:-->|\z)|<!\[CDATA\[.*?(?:\]\]>|\z)|<(?>[\w:.-]+)(?>\s+[\w:.-]+\s*=\s*(?:"(?<value>[^"]*)"?|'(?<value>[^']*)'?))*""",
        RegexOptions.Singleline | RegexOptions.CultureInvariant
    );

    private static readonly Regex Reference = new(@"&(?!#\w+;)(?=(?<name>[\w:.-]+);|)", RegexOptions.CultureInvariant);

    public static string Hide(string text)
    {
        var declared = OfflineResolver.DeclaredEntities(text);
        char[] repaired = Reference
            .Replace(text, use => declared.Contains(use.Groups["name"].Value) ? use.Value : Ampersand.ToString())
            .ToCharArray();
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
