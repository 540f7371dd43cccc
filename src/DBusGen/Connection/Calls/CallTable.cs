namespace DBusGen;

/// <summary>
/// A link's pending calls, with one timer for all their timeouts. A call's key is its serial, or a negative number while it waits for a slot.
/// </summary>
internal sealed class CallTable
{
    // Each expiry scans the table, so expiries this close together share a scan. A test's clock is followed exactly.
    private const int MinScanMilliseconds = 10;

    // A table that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 4096;

    private readonly RankedLock _gate = new(LockRank.CallTable);
    private readonly Dictionary<long, PendingCall> _calls = [];
    private readonly Clock _clock;
    private readonly Alarm _alarm;

    public CallTable(Clock clock)
    {
        _clock = clock;
        _alarm = new Alarm(clock, Expire);
    }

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
            _alarm.RingBy(call.Deadline);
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
            _alarm.Stop();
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

    private void Expire()
    {
        List<PendingCall> expired = [];
        using (_gate.Enter())
        {
            long now = _clock.Now;
            long next = Clock.Never;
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
            _alarm.RingBy(_clock.IsReal ? Math.Max(next, now + MinScanMilliseconds) : next);
        }

        expired.ForEach(static call => call.Abandon(call.TimedOut()));
    }
}
