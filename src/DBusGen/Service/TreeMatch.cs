namespace DBusGen;

/// <summary>What the tree has for a path: its own node, and the nearest subtree and handler that cover it.</summary>
internal readonly struct TreeMatch(ObjectNode? node, SubtreeExport? subtree, IFallbackHandler? handler)
{
    public ObjectNode? Node { get; } = node;

    public SubtreeExport? Subtree { get; } = subtree;

    public IFallbackHandler? Handler { get; } = handler;

    /// <summary>The stubs at the path, which can run a subtree's user code.</summary>
    public Registration[] Resolve(ObjectPath path) =>
        Node?.Registrations is { Length: > 0 } exported ? exported : Subtree?.Resolve(path) ?? [];
}
