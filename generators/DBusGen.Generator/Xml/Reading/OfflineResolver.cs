using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Answers every request for an external DTD or entity from memory.</summary>
internal sealed class OfflineResolver : XmlResolver
{
    private static readonly Uri Nowhere = new("urn:nowhere");
    private static readonly Regex EntityUse = new(@"<!ENTITY\s+(?<declared>[\w:.-]+)|&(?<used>[A-Za-z][A-Za-z0-9]*);", RegexOptions.CultureInvariant);

    private string _declarations;
    private string _lastReference = "";

    public OfflineResolver(string text)
    {
        HashSet<string> used = [];
        HashSet<string> declared = ["lt", "gt", "amp", "quot", "apos"];
        for (var match = EntityUse.Match(text); match.Success; match = match.NextMatch())
        {
            used.Add(match.Groups["used"].Value);
            declared.Add(match.Groups["declared"].Value);
        }

        _declarations = string.Concat(used.Except(declared).Select(DeclareHtmlEntity));
    }

    /// <summary>Whether the file counts on its DTD for HTML entities such as <c>&amp;mdash;</c>, as documentation does.</summary>
    public bool SuppliesEntities => _declarations.Length > 0;

    /// <summary>Set once the DTD has been read. From then on, each request is for content that will be missing.</summary>
    public Action<string>? ContentRequested { get; set; }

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

    private static string DeclareHtmlEntity(string name) =>
        WebUtility.HtmlDecode($"&{name};") is [char value] ? $"<!ENTITY {name} \"&#{(int)value};\">" : "";
}
