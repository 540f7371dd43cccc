using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Answers every request for an external DTD or entity from memory.</summary>
internal sealed class OfflineResolver(string text) : XmlResolver
{
    private static readonly Uri Nowhere = new("urn:nowhere");
    private static readonly Regex EntityDeclaration = new(@"<!ENTITY\s+([\w:.-]+)", RegexOptions.CultureInvariant);
    private static readonly Regex EntityUse = new("&([A-Za-z][A-Za-z0-9]*);", RegexOptions.CultureInvariant);

    private string _declarations = string.Concat(Names(EntityUse, text).Except(DeclaredEntities(text)).Select(DeclareHtmlEntity));
    private string _lastReference = "";

    /// <summary>Whether the file counts on its DTD for HTML entities such as <c>&amp;mdash;</c>, as documentation does.</summary>
    public bool SuppliesEntities => _declarations.Length > 0;

    /// <summary>Set once the DTD has been read. From then on, each request is for content that will be missing.</summary>
    public Action<string>? ContentRequested { get; set; }

    public static HashSet<string> DeclaredEntities(string text) => ["lt", "gt", "amp", "quot", "apos", .. Names(EntityDeclaration, text)];

    public override Uri ResolveUri(Uri? baseUri, string? relativeUri)
    {
        _lastReference = relativeUri ?? "";
        return Nowhere;
    }

    public override object GetEntity(Uri absoluteUri, string? role, Type? ofObjectToReturn)
    {
        ContentRequested?.Invoke(_lastReference);
        var content = new MemoryStream(ContentRequested is null ? Encoding.UTF8.GetBytes(_declarations) : []);
        _declarations = "";
        return content;
    }

    private static IEnumerable<string> Names(Regex pattern, string text)
    {
        for (var match = pattern.Match(text); match.Success; match = match.NextMatch())
        {
            yield return match.Groups[1].Value;
        }
    }

    private static string DeclareHtmlEntity(string name) =>
        WebUtility.HtmlDecode($"&{name};") is [char value] ? $"<!ENTITY {name} \"&#{(int)value};\">" : "";
}
