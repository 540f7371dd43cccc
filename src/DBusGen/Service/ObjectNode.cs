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

    /// <summary>Keeps every export for conflict checks, but lets calls find only the open ones.</summary>
    public void SetExports(Export[] exports)
    {
        Export[] open = Array.FindAll(exports, static export => export.IsOpen);
        List<Registration> registrations = [];
        Array.ForEach(open, export => registrations.AddRange((export as StubExport)?.Registrations ?? []));
        Exports = exports;
        Registrations = [.. registrations];
        Subtree = (SubtreeExport?)Array.Find(open, static export => export is SubtreeExport);
        Handler = (IFallbackHandler?)Array.Find(open, static export => export is IFallbackHandler);
        Manager = (ManagerExport?)Array.Find(open, static export => export is ManagerExport);
    }
}
