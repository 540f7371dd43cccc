using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>What the parts of a connection share, whichever link it has at the moment.</summary>
/// <param name="owner">The connection that users see, as the sender of events.</param>
/// <param name="options">Its options.</param>
internal sealed class ConnectionContext(object owner, DBusConnectionOptions options)
{
    private readonly Lane _callbackLane = new();
    private readonly ConditionalWeakTable<SynchronizationContext, Lane> _contextLanes = [];
    private volatile bool _isDisposed;
    private long _lastPosition;

    public object Owner => owner;

    public DBusConnectionOptions Options => options;

    public bool IsBus => !options.PeerToPeer;

    public Clock Clock { get; } = Clock.Of(options.TimeProvider);

    public ErrorReporter Errors { get; } = new(owner);

    public Backpressure Backpressure { get; } = new();

    public bool IsDisposed
    {
        get => _isDisposed;
        set => _isDisposed = value;
    }

    public void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(_isDisposed, owner);

    /// <summary>Numbers what the subscriptions queue, so that their items can be put in one order later.</summary>
    public long NextPosition() => Interlocked.Increment(ref _lastPosition);

    /// <summary>Where callbacks run. They share a lane, so that they keep wire order across subscriptions.</summary>
    public Lane CallbackLane(SynchronizationContext? context) =>
        context is null ? _callbackLane : _contextLanes.GetValue(context, static key => new Lane(key));
}
