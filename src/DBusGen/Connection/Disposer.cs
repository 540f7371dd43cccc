namespace DBusGen;

/// <summary>Runs an action on the first disposal.</summary>
internal sealed class Disposer(Action dispose) : IDisposable
{
    private Action? _dispose = dispose;

    public void Dispose() => Interlocked.Exchange(ref _dispose, null)?.Invoke();
}
