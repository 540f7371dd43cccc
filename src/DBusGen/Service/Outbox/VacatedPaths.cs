namespace DBusGen;

/// <summary>
/// Remembers where objects have been. Without an object manager, nothing on the wire says that an object has been replaced,
/// so its successor has to invalidate what clients have cached. The outbox's lock guards it.
/// </summary>
internal sealed class VacatedPaths
{
    // Bounds a service that never uses a path twice. Past it, every new object is taken for a successor, which costs one signal.
    private const int MaxRemembered = 4096;

    private HashSet<(ObjectPath Path, string? Interface)>? _places = [];

    public void Add(ObjectPath path, string interfaceName) => Remember(path, interfaceName);

    /// <summary>A subtree may have had any interface, at any path below its root.</summary>
    public void AddSubtree(ObjectPath root) => Remember(root, null);

    public bool Contains(ObjectPath path, string interfaceName)
    {
        if (_places is null || _places.Contains((path, interfaceName)))
        {
            return true;
        }

        for (string root = path.Value; _places.Count > 0; root = root[..Math.Max(1, root.LastIndexOf('/'))])
        {
            if (_places.Contains((root, null)))
            {
                return true;
            }

            if (root == "/")
            {
                break;
            }
        }

        return false;
    }

    private void Remember(ObjectPath path, string? interfaceName)
    {
        _places?.Add((path, interfaceName));
        if (_places?.Count > MaxRemembered)
        {
            _places = null;
        }
    }
}
