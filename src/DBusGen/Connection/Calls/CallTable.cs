using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>A link's pending calls by serial, with one timer for all their timeouts.</summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "Close disposes the timer.")]
internal sealed class CallTable
{
    // Each expiry scans the table, so expiries this close together share a scan.
    private const int MinScanMilliseconds = 10;

    // A table that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 4096;

    private readonly Lock _gate = new();
    private readonly Dictionary<long, PendingCall> _calls = [];
    private Timer? _timer;
    private long _timerDeadline = long.MaxValue;

    public int Count
    {
        get
        {
            lock (_gate)
            {
                return _calls.Count;
            }
        }
    }

    public bool TryAdd(PendingCall call)
    {
        lock (_gate)
        {
            // The timer is left running as calls finish, so a steady stream of them sets it once per timeout period.
            if (call.Deadline < _timerDeadline)
            {
                SetTimer(call.Deadline);
            }

            return _calls.TryAdd(call.Serial, call);
        }
    }

    public bool TryRemove(PendingCall call)
    {
        lock (_gate)
        {
            return _calls.TryGetValue(call.Serial, out PendingCall? found) && found == call && Remove(call);
        }
    }

    /// <summary>Completes the call that a reply answers. A late or forged reply finds none.</summary>
    public void Deliver(Frame reply)
    {
        PendingCall? call;
        lock (_gate)
        {
            if (!_calls.TryGetValue(reply.ReplySerial, out call) || !call.Accepts(reply))
            {
                return;
            }

            Remove(call);
        }

        call.Complete(reply);
    }

    /// <summary>Fails every call. The send queue is closed first, so none can be added afterwards.</summary>
    public void Close(Exception cause)
    {
        List<PendingCall> calls;
        lock (_gate)
        {
            calls = new(_calls.Values);
            _calls.Clear();
            _timer?.Dispose();
        }

        calls.ForEach(call => call.Fail(Link.Disconnected(cause)));
    }

    private bool Remove(PendingCall call)
    {
        _calls.Remove(call.Serial);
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
        lock (_gate)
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
