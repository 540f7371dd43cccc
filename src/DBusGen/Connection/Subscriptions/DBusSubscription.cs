using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>A live subscription. Dispose it to end it, from any thread or from its own callback.</summary>
[SuppressMessage(
    "Usage",
    "CA1816:Dispose methods should call SuppressFinalize",
    Justification = "Only this assembly can derive from it, and adds no finalizer."
)]
public class DBusSubscription : IDisposable, IAsyncDisposable
{
    private readonly Mailbox _mailbox;

    internal DBusSubscription(Mailbox mailbox) => _mailbox = mailbox;

    /// <summary>
    /// Completes when the subscription has ended. It faults with the cause if the connection was lost or the queue overflowed.
    /// </summary>
    public Task Completion => _mailbox.Completion;

    /// <summary>Why the subscription has ended. It is null until <see cref="Completion"/> has completed.</summary>
    public DBusEndReason? EndReason => _mailbox.EndReason;

    /// <summary>How many items were lost to a full queue.</summary>
    public long DroppedCount => _mailbox.Dropped;

    /// <summary>Ends the subscription and discards what is queued. It does not wait for a callback that is under way.</summary>
    public void Dispose() => _mailbox.Cancel();

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync()
    {
        Dispose();
        return default;
    }
}
