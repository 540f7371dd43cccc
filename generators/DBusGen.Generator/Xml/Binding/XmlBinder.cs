using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>The way from documents to models, for the generator and for any host without a compiler.</summary>
internal sealed class XmlBinder
{
    /// <summary>The runtime implements these itself, and every dump of a live object has some of them.</summary>
    public static readonly HashSet<string> StandardInterfaces =
    [
        "org.freedesktop.DBus.Introspectable",
        "org.freedesktop.DBus.ObjectManager",
        "org.freedesktop.DBus.Peer",
        "org.freedesktop.DBus.Properties",
    ];

    private readonly List<XmlProblem> _problems = [];
    private readonly SelectorLog _selectors = new();

    private XmlBinder() { }

    /// <param name="items">
    /// The files, as <see cref="Reading.DocumentReader"/> reads them, with their options. Their order does not matter.
    /// </param>
    /// <param name="boundTypes">The C# types that <see cref="XmlOptions.Types"/> names.</param>
    public static XmlBindings Bind(IEnumerable<XmlItem> items, IEnumerable<BoundType>? boundTypes = null) =>
        new XmlBinder().BindAll(
            [.. items.OrderBy(item => item.Document.Path, StringComparer.Ordinal)],
            (boundTypes ?? []).ToLookup(type => type.Text)
        );

    private static List<NamedType> FindNamedTypes(IEnumerable<XmlItem> items, List<ChosenInterface> chosen)
    {
        // A file of types alone has no name to mirror, so it borrows the outermost namespace of its neighbours.
        var neighbours = chosen.ToLookup(item => IncludeResolver.Folder(item.Owner.Document.Path), item => item.Namespace);
        List<NamedType> types = [];
        foreach (var item in items)
        {
            SourceInterface[] owners =
            [
                .. item.Document.Interfaces.Where(owner => owner.HasValidName && !StandardInterfaces.Contains(owner.Name)),
            ];
            types.AddRange(
                owners.SelectMany(owner =>
                    owner.Types.Select(type => new NamedType(type, item, owner.Name, TypeNamer.NamespaceOf(owner.Name, item.Options)))
                )
            );
            if (item.Document.Types.Count == 0)
            {
                continue;
            }

            var candidates =
                owners.Length > 0
                    ? owners.Select(owner => TypeNamer.NamespaceOf(owner.Name, item.Options))
                    : neighbours[IncludeResolver.Folder(item.Document.Path)];
            if (
                (
                    item.Options.Namespace
                    ?? candidates.OrderBy(name => name.Count(c => c == '.')).ThenBy(name => name, StringComparer.Ordinal).FirstOrDefault()
                ) is
                { } @namespace
            )
            {
                types.AddRange(item.Document.Types.Select(type => new NamedType(type, item, null, @namespace)));
            }
        }

        return types;
    }

    private XmlBindings BindAll(XmlItem[] items, ILookup<string, BoundType> boundTypes)
    {
        XmlItem[] generated = [.. items.Where(item => !item.Options.IsCheckOnly)];
        var includes = new IncludeResolver(items.Select(item => item.Document), _problems);
        var chosen = Choose(generated, includes);
        var definitions = FindNamedTypes(generated, chosen);
        var namer = new TypeNamer(
            chosen,
            chosen.Select(item => item.Namespace).Concat(definitions.Select(type => type.Namespace)).Distinct(),
            _problems
        );
        var namedTypes = new NamedTypes(definitions, namer);

        var links = new ObjectLinks(chosen, namer, _selectors, _problems);
        List<(string Path, XmlUnit Unit)> units = [];
        foreach (var item in chosen)
        {
            var types = new ArgumentTypes(item, namedTypes, boundTypes, _selectors, _problems);
            units.Add((item.Owner.Document.Path, new InterfaceMapper(item, namer.StemOf(item), types, links, _selectors).Map()));
        }

        // A type that nothing refers to is still useful, for values inside variants, unless its interface was not chosen.
        HashSet<(string?, string)> homes = [.. chosen.Select(item => (item.Source.Name, item.Namespace))];
        foreach (
            var type in namedTypes.All.Where(type => type.InterfaceName is null || homes.Contains((type.InterfaceName, type.Namespace)))
        )
        {
            namedTypes.Build(type);
        }

        units.AddRange(
            namedTypes
                .All.Where(type => type.Declaration is not null)
                .Select(type => (type.Owner.Document.Path, new XmlUnit(type.Declaration!)))
        );
        ReportItems(items, includes);
        _problems.AddRange(_selectors.Unmatched(generated));
        return new XmlBindings(
            units.ToLookup(pair => pair.Path, pair => pair.Unit),
            [
                .. _problems
                    .Distinct()
                    .OrderBy(problem => problem.Place.Path, StringComparer.Ordinal)
                    .ThenBy(problem => (problem.Place.Line, problem.Place.Column)),
            ]
        );
    }

    private List<ChosenInterface> Choose(XmlItem[] items, IncludeResolver includes)
    {
        var descriptions = items
            .SelectMany(
                item => item.Document.Interfaces.Where(source => IsChosen(source, item.Options)),
                (item, source) => (Item: item, Source: source)
            )
            .ToList();
        _problems.AddRange(descriptions.SelectMany(pair => pair.Source.Problems));
        return
        [
            .. descriptions
                .Where(pair => pair.Source.HasValidName)
                .GroupBy(
                    pair => (pair.Source.Name, Namespace: TypeNamer.NamespaceOf(pair.Source.Name, pair.Item.Options)),
                    (key, pairs) =>
                        new ChosenInterface(
                            InterfaceMerger.Merge([.. pairs.Select(pair => includes.Expand(pair.Source))], _problems),
                            [.. pairs.Select(pair => pair.Item)],
                            _selectors.Find(pairs.SelectMany(pair => pair.Item.Options.Names), key.Name)?.Value
                        )
                ),
        ];
    }

    private bool IsChosen(SourceInterface source, XmlOptions options) =>
        StandardInterfaces.Contains(source.Name)
            ? _selectors.Find(options.Interfaces.Where(selector => selector.Pattern == source.Name), source.Name) is not null
            : options.Interfaces.Count == 0 || _selectors.Find(options.Interfaces, source.Name) is not null;

    private void ReportItems(XmlItem[] items, IncludeResolver includes)
    {
        foreach (var item in items)
        {
            includes.Check(item.Document);
        }

        _problems.AddRange(
            items
                .Select(item => item.Document)
                .Where(document => document.Fragment is null || !includes.IsIncluded(document))
                .SelectMany(document => document.Problems)
        );

        // A glob gives many files the same mistake, and once is enough.
        _problems.AddRange(
            items
                .SelectMany(
                    item => item.Options.Errors,
                    (item, message) => new XmlProblem(XmlRule.InvalidMetadata, Place.StartOf(item.Document.Path), message)
                )
                .GroupBy(problem => problem.Message, (_, same) => same.First())
        );
    }
}
