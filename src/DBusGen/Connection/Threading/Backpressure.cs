namespace DBusGen;

/// <summary>
/// Lets a full queue pause reading, so that the peer slows down instead of messages being refused.
/// The pause gives way whenever we depend on the peer, so it can neither delay a reply nor deadlock two senders.
/// </summary>
internal sealed class Backpressure
{
    private readonly object _gate = new();
    private int _holds;
    private int _hasPaused;

    public void Hold() => Interlocked.Increment(ref _holds);

    public void Release()
    {
        lock (_gate)
        {
            Interlocked.Decrement(ref _holds);
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Makes a paused reader look again at <see cref="IReadTarget.MustRead"/>.</summary>
    public void Nudge()
    {
        if (Volatile.Read(ref _holds) > 0)
        {
            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    public bool IsHeld(IReadTarget target) => Volatile.Read(ref _holds) > 0 && !target.MustRead;

    /// <summary>Whether reading has paused since this was last asked.</summary>
    public bool TakePause() => Interlocked.Exchange(ref _hasPaused, 0) == 1;

    public void WaitWhileHeld(IReadTarget target)
    {
        if (!IsHeld(target))
        {
            return;
        }

        Volatile.Write(ref _hasPaused, 1);
        target.FlushCoalesced();
        lock (_gate)
        {
            while (_holds > 0 && !target.MustRead)
            {
                Monitor.Wait(_gate);
            }
        }
    }
}
