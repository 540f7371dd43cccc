namespace DBusGen;

/// <summary>
/// One element of an exported path. The tree's lock guards changes; the arrays are replaced whole, so they can be read without it.
/// </summary>
internal sealed class ObjectNode(ObjectNode? parent, string name)
{
    public ObjectNode? Parent { get; } = parent;

    public string Name { get; } = name;

    public Dictionary<string, ObjectNode>? Children { get; private set; }

    public Export[] Exports { get; private set; } = [];

    public Registration[] Registrations { get; private set; } = [];

    public SubtreeExport? Subtree { get; private set; }

    public IFallbackHandler? Handler { get; private set; }

    public ManagerExport? Manager { get; private set; }

    public ObjectNode FindOrAddChild(ReadOnlySpan<byte> element)
    {
        Children ??= [];
        if (!AsciiText.TryFind(Children, element, out ObjectNode? child))
        {
            child = new ObjectNode(this, AsciiText.Decode(element));
            Children.Add(child.Name, child);
        }

        return child;
    }

    /// <summary>Keeps every export for conflict checks, but lets calls find only the open ones.</summary>
    public void SetExports(Export[] exports)
    {
        Registration[] registrations = [];
        foreach (Export export in exports)
        {
            if (export is StubExport { IsOpen: true } stubs)
            {
                registrations = registrations.Length == 0 ? stubs.Registrations : [.. registrations, .. stubs.Registrations];
            }
        }

        Exports = exports;
        Registrations = registrations;
        Subtree = (SubtreeExport?)Array.Find(exports, static export => export is SubtreeExport { IsOpen: true });
        Handler = (IFallbackHandler?)Array.Find(exports, static export => export.IsOpen && export is IFallbackHandler);
        Manager = (ManagerExport?)Array.Find(exports, static export => export is ManagerExport { IsOpen: true });
    }
}
