using DBusGen.Introspection;

namespace DBusGen.Tool.Walking;

/// <summary>The interfaces met on a walk. Objects may show different parts of one interface, so each gets the members of all.</summary>
internal sealed class InterfaceCatalog
{
    private readonly SortedDictionary<string, IntrospectionInterface> _interfaces = new(StringComparer.Ordinal);
    private readonly List<(string Interface, ObjectPath Path)> _places = [];

    public int Count => _interfaces.Count;

    public IEnumerable<IGrouping<string, ObjectPath>> PathsByInterface =>
        _places.Distinct().GroupBy(place => place.Interface, place => place.Path).OrderBy(paths => paths.Key, StringComparer.Ordinal);

    /// <summary>Returns a message for each member that contradicts an earlier object, whose form stands.</summary>
    public IReadOnlyList<string> Add(IntrospectionInterface found, ObjectPath? path)
    {
        if (path is { } place)
        {
            _places.Add((found.Name, place));
        }

        if (_interfaces.TryAdd(found.Name, found))
        {
            return [];
        }

        List<string> conflicts = [];
        IntrospectionInterface known = _interfaces[found.Name];
        var twins = found.Properties.ToLookup(property => (property.Name, property.Signature));
        _interfaces[found.Name] = new IntrospectionInterface(
            found.Name,
            methods: Merge(known.Methods, found.Methods, method => (method.Name, $"{method.InSignature}' -> '{method.OutSignature}")),
            signals: Merge(known.Signals, found.Signals, signal => (signal.Name, signal.Signature)),
            properties: Merge(known.Properties, found.Properties, property => (property.Name, property.Signature))
                .Select(property => Widen(property, twins[(property.Name, property.Signature)])),
            annotations: known.Annotations.UnionBy(found.Annotations, annotation => annotation.Name)
        );
        return conflicts;

        List<T> Merge<T>(IReadOnlyList<T> first, IReadOnlyList<T> second, Func<T, (string Name, string Shape)> describe)
        {
            ILookup<string, string> shapes = first.Select(describe).ToLookup(member => member.Name, member => member.Shape);
            conflicts.AddRange(
                second
                    .Select(describe)
                    .Where(member => shapes.Contains(member.Name) && !shapes[member.Name].Contains(member.Shape))
                    .Select(member =>
                        $"{found.Name}.{member.Name} is '{member.Shape}' here, but an earlier object's '{shapes[member.Name].First()}' was kept."
                    )
            );
            return [.. first, .. second.Where(member => !shapes.Contains(describe(member).Name))];
        }
    }

    public string ToXml() => new IntrospectionNode(interfaces: _interfaces.Values).ToXml();

    /// <summary>The model admits only valid interface names, which hold nothing but letters, digits, '_' and inner dots.</summary>
    public IEnumerable<(string Name, string Text)> ToFiles() =>
        _interfaces.Values.Select(item => ($"{item.Name}.xml", Printable.Xml(new IntrospectionNode(interfaces: [item]).ToXml())));

    private static IntrospectionProperty Widen(IntrospectionProperty property, IEnumerable<IntrospectionProperty> twins) =>
        twins.Any(twin => twin.Access != property.Access)
            ? new IntrospectionProperty(property.Name, property.Signature, IntrospectionAccess.ReadWrite, property.Annotations)
            : property;
}
