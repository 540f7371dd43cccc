namespace DBusGen;

/// <summary>Notes that this thread is starting a call of one connection, and so must not wait for the peer of another.</summary>
internal readonly ref struct DispatchScope
{
    [ThreadStatic]
    private static ObjectHost? _current;

    private readonly ObjectHost? _outer;

    public DispatchScope(ObjectHost host)
    {
        _outer = _current;
        _current = host;
    }

    public static bool IsOfAnother(ObjectHost host) => _current is not null && _current != host;

    public void Dispose() => _current = _outer;
}
