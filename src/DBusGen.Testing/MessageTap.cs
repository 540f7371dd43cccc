using DBusGen.Testing.Memory;

namespace DBusGen.Testing;

/// <summary>
/// The messages that an <see cref="InMemoryBus"/> records, holds, delays or drops for a test. It keeps their descriptors open until it is
/// disposed.
/// </summary>
public sealed class MessageTap : IDisposable
{
    private readonly Tap _tap;

    internal MessageTap(Tap tap) => _tap = tap;

    /// <summary>The messages that it has caught so far, in the bus's order. A broadcast is there once.</summary>
    /// <exception cref="InvalidOperationException">Its filter has thrown.</exception>
    public IReadOnlyList<DBusMessage> Messages => _tap.CopyMessages();

    /// <summary>Gives each of <see cref="Messages"/> in turn, and waits if the next has yet to come.</summary>
    /// <exception cref="InvalidOperationException">Its filter has thrown.</exception>
    /// <exception cref="ObjectDisposedException">The tap or its bus was disposed, and there are no more.</exception>
    public Task<DBusMessage> NextAsync(CancellationToken cancellationToken = default) => _tap.NextAsync(cancellationToken);

    /// <summary>Delivers the messages that are being held or delayed. Later ones are still caught.</summary>
    public void Release() => _tap.Release();

    /// <summary>Stops catching messages, and delivers those that are being held or delayed.</summary>
    public void Dispose() => _tap.End();
}
