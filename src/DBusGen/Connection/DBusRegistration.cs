namespace DBusGen;

/// <summary>
/// An export or a cache. It lasts until this is disposed or its connection closes, whether or not a reference to it is kept.
/// </summary>
public sealed class DBusRegistration : IDisposable, IAsyncDisposable
{
    private Action? _end;

    internal DBusRegistration(Action end) => _end = end;

    /// <summary>Ends it. This is safe on any thread, and more than once.</summary>
    public void Dispose() => Interlocked.Exchange(ref _end, null)?.Invoke();

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync()
    {
        Dispose();
        return default;
    }
}
