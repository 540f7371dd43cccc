using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>
/// Matches selectors and remembers which ones were of use. A glob gives many files the same list, so a match in any file counts.
/// </summary>
internal sealed class SelectorLog
{
    private readonly HashSet<Selector> _matched = [];

    /// <summary>The first selector that matches one of the names.</summary>
    public Selector? Find(IEnumerable<Selector> selectors, params string[] names)
    {
        Selector[] matches = [.. selectors.Where(selector => names.Any(selector.Matches))];
        _matched.UnionWith(matches);
        return matches.FirstOrDefault();
    }

    public IEnumerable<XmlProblem> Unmatched(IEnumerable<XmlItem> items) =>
        from item in items
        let options = item.Options
        from selector in options
            .Interfaces.Concat(options.Names)
            .Concat(options.Types)
            .Concat(options.AsyncProperties)
            .Concat(options.EmitsEveryValue)
            .Concat(options.Optional)
            .Concat(options.Fields)
            .Concat(options.Objects)
            .Concat(options.DefaultServices)
            .Concat(options.DefaultPaths)
        where !_matched.Contains(selector)
        group item.Document by selector into documents
        where !documents.Any(document => document.IsUnreadable)
        select new XmlProblem(
            XmlRule.InvalidMetadata,
            Place.StartOf(documents.First().Path),
            $"The {documents.Key.Metadata} entry {XmlProblem.Quote(documents.Key.Pattern)} of this file's DBusXml item matches {Wanted(documents.Key)}. Names are spelled as in the XML, and case matters."
        );

    private static string Wanted(Selector selector) =>
        selector.Metadata switch
        {
            nameof(XmlOptions.Interfaces) => "no interface",
            nameof(XmlOptions.Names) or "DefaultService" or "DefaultPath" => "no generated interface",
            nameof(XmlOptions.Objects) => "no 'Property' or 'Method.result' of a generated interface that has the type 'o' or 'ao'",
            nameof(XmlOptions.Types) or nameof(XmlOptions.Fields) => "no 'Property' or 'Member.argument' of a generated interface",
            nameof(XmlOptions.EmitsEveryValue) => "no property whose changes are announced with their values",
            _ => "no property of a generated interface",
        };
}
