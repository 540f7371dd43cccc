using System.Text.RegularExpressions;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Blanks the parts of a prolog that say nothing once the file is text, and that people often get slightly wrong.</summary>
internal static class XmlProlog
{
    private static readonly Regex Part = new(
        """\G\s*(?:(?<blank><\?xml\s[^<>]*\?>)|(?<doctype><!doctype\s+[\w:.-]+(?:\s+(?:public|system)(?:\s*(?:"[^"]*"|'[^']*')){1,2})?\s*>)|<!--.*?-->|<\?.*?\?>)""",
        RegexOptions.IgnoreCase | RegexOptions.Singleline | RegexOptions.CultureInvariant
    );

    /// <summary>Every position in the text stays as it is.</summary>
    /// <param name="text">The document.</param>
    /// <param name="keepDocumentType">Whether the DOCTYPE is needed, as the excuse for entities that the file does not declare.</param>
    public static string Clean(string text, bool keepDocumentType)
    {
        char[] cleaned = text.ToCharArray();
        for (var part = Part.Match(text); part.Success; part = part.NextMatch())
        {
            if (part.Groups["blank"].Success || (part.Groups["doctype"].Success && !keepDocumentType))
            {
                for (int i = part.Index; i < part.Index + part.Length; i++)
                {
                    cleaned[i] = cleaned[i] is '\r' or '\n' ? cleaned[i] : ' ';
                }
            }
        }

        return new string(cleaned);
    }
}
