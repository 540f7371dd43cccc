using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// A link's pending calls, with one timer for all their timeouts. A call's key is its serial, or a negative number while it waits its turn.
/// </summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "Close disposes the timer.")]
internal sealed class CallTable
{
    // Each expiry scans the table, so expiries this close together share a scan.
    private const int MinScanMilliseconds = 10;

    // A table that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 4096;

    private readonly RankedLock _gate = new(LockRank.CallTable);
    private readonly Dictionary<long, PendingCall> _calls = [];
    private Timer? _timer;
    private long _timerDeadline = long.MaxValue;

    public int Count
    {
        get
        {
            using (_gate.Enter())
            {
                return _calls.Count;
            }
        }
    }

    public bool TryAdd(PendingCall call)
    {
        using (_gate.Enter())
        {
            // The timer is left running as calls finish, so a steady stream of them sets it once per timeout period.
            if (call.Deadline < _timerDeadline)
            {
                SetTimer(call.Deadline);
            }

            return _calls.TryAdd(call.Key, call);
        }
    }

    public bool TryRemove(PendingCall call)
    {
        using (_gate.Enter())
        {
            return _calls.TryGetValue(call.Key, out PendingCall? found) && found == call && Remove(call);
        }
    }

    public bool Contains(long key)
    {
        using (_gate.Enter())
        {
            return _calls.ContainsKey(key);
        }
    }

    /// <summary>Gives a call another key, unless it has ended or that key is taken.</summary>
    public bool TryMove(long key, long newKey)
    {
        using (_gate.Enter())
        {
            if (!_calls.TryGetValue(key, out PendingCall? call) || !_calls.TryAdd(newKey, call))
            {
                return false;
            }

            _calls.Remove(key);
            call.Key = newKey;
            return true;
        }
    }

    /// <summary>Fails a call, and returns false if there is none with that key.</summary>
    public bool Fail(long key, Exception error)
    {
        PendingCall? call;
        using (_gate.Enter())
        {
            if (!_calls.Remove(key, out call))
            {
                return false;
            }
        }

        call.Fail(error);
        return true;
    }

    /// <summary>Completes the call that a reply answers. A late reply finds none.</summary>
    /// <returns>If the reply is from a stranger, the well-known name that was called; otherwise null.</returns>
    public string? Deliver(Frame reply)
    {
        PendingCall? call;
        using (_gate.Enter())
        {
            if (!_calls.TryGetValue(reply.ReplySerial, out call))
            {
                return null;
            }

            if (!call.Accepts(reply))
            {
                return call.Followed?.Name;
            }

            Remove(call);
        }

        call.Complete(reply);
        return null;
    }

    /// <summary>Fails every call. The send queue is closed first, so none can be added afterwards.</summary>
    public void Close(Exception cause)
    {
        List<PendingCall> calls;
        using (_gate.Enter())
        {
            calls = new(_calls.Values);
            _calls.Clear();
            _timer?.Dispose();
        }

        calls.ForEach(call => call.Fail(Disconnection.From(cause)));
    }

    private bool Remove(PendingCall call)
    {
        _calls.Remove(call.Key);
        if (_calls.Count == 0 && _calls.Capacity > KeptCapacity)
        {
            _calls.TrimExcess();
        }

        return true;
    }

    private void SetTimer(long deadline)
    {
        _timer ??= Timers.Create(static table => ((CallTable)table!).Expire(), this);
        _timerDeadline = deadline;
        _timer.Change(Math.Max(deadline - Environment.TickCount64, MinScanMilliseconds), Timeout.Infinite);
    }

    private void Expire()
    {
        List<PendingCall> expired = [];
        using (_gate.Enter())
        {
            long now = Environment.TickCount64;
            long next = _timerDeadline = long.MaxValue;
            foreach (PendingCall call in _calls.Values)
            {
                if (call.Deadline <= now)
                {
                    expired.Add(call);
                }
                else
                {
                    next = Math.Min(next, call.Deadline);
                }
            }

            expired.ForEach(call => Remove(call));
            if (next != long.MaxValue)
            {
                SetTimer(next);
            }
        }

        expired.ForEach(static call => call.Fail(call.TimedOut()));
    }
}
