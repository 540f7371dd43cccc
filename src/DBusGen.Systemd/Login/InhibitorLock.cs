using System.Collections.Concurrent;

namespace DBusGen.Systemd;

/// <summary>A lock that lasts until it is disposed or the process ends. It outlives the connection, and a restart of logind.</summary>
public sealed class InhibitorLock : IDisposable
{
    // The collector would close the handle of a lock that the program no longer refers to, and so end the lock at some random time.
    private static readonly ConcurrentDictionary<InhibitorLock, SafeHandle> Held = new();

    internal InhibitorLock(SafeHandle handle) => Held[this] = handle;

    /// <summary>Releases the lock.</summary>
    public void Dispose()
    {
        if (Held.TryRemove(this, out SafeHandle? handle))
        {
            handle.Dispose();
        }
    }
}
