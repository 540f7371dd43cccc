namespace DBusGen;

/// <summary>
/// One element of an exported path. The tree's lock guards changes; the arrays are replaced whole, so they can be read without it.
/// </summary>
internal sealed class ObjectNode(ObjectNode? parent, string name)
{
    public ObjectNode? Parent { get; } = parent;

    public string Name { get; } = name;

    public Dictionary<string, ObjectNode>? Children { get; set; }

    public Export[] Exports { get; private set; } = [];

    public Registration[] Registrations { get; private set; } = [];

    public SubtreeExport? Subtree { get; private set; }

    public IFallbackHandler? Handler { get; private set; }

    public ManagerExport? Manager { get; private set; }

    public void SetExports(Export[] exports)
    {
        List<Registration> registrations = [];
        Array.ForEach(exports, export => registrations.AddRange((export as StubExport)?.Registrations ?? []));
        (Exports, Registrations) = (exports, [.. registrations]);
        Subtree = (SubtreeExport?)Array.Find(exports, static export => export is SubtreeExport);
        Handler = (IFallbackHandler?)Array.Find(exports, static export => export is IFallbackHandler);
        Manager = (ManagerExport?)Array.Find(exports, static export => export is ManagerExport);
    }
}
