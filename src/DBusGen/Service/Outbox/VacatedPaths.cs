namespace DBusGen;

/// <summary>
/// Remembers where interfaces were lately unexported. Without an object manager, nothing on the wire says that an object has been replaced,
/// so its successor has to invalidate what clients have cached. The outbox's lock guards it.
/// </summary>
internal sealed class VacatedPaths
{
    // Bounds a service that never uses a path twice. A replacement follows its unexport far sooner.
    private const int MaxRemembered = 1024;

    // Two generations, so that forgetting the oldest costs nothing for each entry.
    private HashSet<string> _newer = [];
    private HashSet<string> _older = [];

    public void Add(ObjectPath path, string interfaceName)
    {
        if (_newer.Count == MaxRemembered)
        {
            _older = _newer;
            _newer = [];
        }

        _newer.Add(KeyOf(path, interfaceName));
    }

    public bool Contains(ObjectPath path, string interfaceName) =>
        _newer.Count > 0 && (_newer.Contains(KeyOf(path, interfaceName)) || _older.Contains(KeyOf(path, interfaceName)));

    private static string KeyOf(ObjectPath path, string interfaceName) => $"{path.Value} {interfaceName}";
}
