using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// Keeps a link's pending calls within what its bus allows. A call that finds no slot waits in its destination's line, and is numbered when
/// it leaves. This class has the lock, the timer and the send queue; the plain classes beside it make the decisions.
/// </summary>
internal sealed class CallGate : ICallGate
{
    // How long a line gets to move by itself, before its calls are failed or lent the reserve.
    private const int MillisecondsBetweenReviews = 1000;

    private readonly RankedLock _gate = new(LockRank.CallGate);
    private readonly ConnectionContext _context;
    private readonly SendQueue _sender;
    private readonly CallTable _calls;
    private readonly SlotBudget _budget;
    private readonly WaitingLines _waiting;
    private readonly SlotTrial _trial;
    private readonly LostReplies _lostReplies;
    private readonly LineOwners _owners;
    private readonly ReserveLoans _loans;
    private readonly Alarm _alarm;
    private long _lastKey;
    private long _reviewAt = Clock.Never;
    private bool _isAlarmSet;

    public CallGate(ConnectionContext context, SendQueue sender, CallTable calls, IBusProbe bus)
    {
        _context = context;
        _sender = sender;
        _calls = calls;
        _budget = new SlotBudget(context.Options.MaxPendingCalls ?? SlotBudget.UsualLimit);
        _waiting = new WaitingLines(_budget, context.Options.MaxQueuedBytes);
        _trial = new SlotTrial(_budget, _waiting, bus);
        _lostReplies = new LostReplies(_budget, _trial, bus);
        _owners = new LineOwners(_budget, _lostReplies, bus);
        _loans = new ReserveLoans(_budget, bus);
        _alarm = new Alarm(context.Clock, OnAlarm);
        if (context.Options.MaxPendingCalls is { } limit)
        {
            _trial.Assume(limit);
        }
    }

    /// <summary>For tests that no slot is left.</summary>
    public int SlotCount => _budget.Count;

    /// <summary>Sends a method call now, or puts it in line. One that wants no reply takes no slot, but keeps its place.</summary>
    public void Send(ref OutgoingMessage message, string destination, SendMode mode, PendingCall? call)
    {
        using (_gate.Enter())
        {
            CallLine line = _budget.OpenLine(destination);
            try
            {
                if (line.Calls.Count > 0 || (call is not null && !_budget.HasRoomFor(line)))
                {
                    Enqueue(ref message, line, call);
                }
                else if (call is null)
                {
                    _sender.Send(ref message, mode);
                }
                else
                {
                    _budget.Take(_sender.Send(ref message, mode, call), line);
                }
            }
            finally
            {
                _budget.CloseIfIdle(line);
            }

            Advance();
        }
    }

    /// <summary>Sends a call at once, for a caller who needs its serial and will look for any reply itself.</summary>
    public uint SendNow(ref OutgoingMessage message, string destination, SendMode mode, bool wantsReply)
    {
        using (_gate.Enter())
        {
            uint serial = _sender.Send(ref message, mode);
            if (wantsReply)
            {
                _budget.Take(serial, _budget.OpenLine(destination));
            }

            return serial;
        }
    }

    /// <summary>Completes once the calls that wait now have left their lines.</summary>
    /// <param name="destination">Only the calls to this name count; null for all.</param>
    public Task WhenSent(string? destination)
    {
        using (_gate.Enter())
        {
            if (destination is not null || _waiting.Lines.Count == 0)
            {
                return WaitingLines.WhenSent(destination is null ? null : _budget.FindLine(destination));
            }

            return Task.WhenAll(new List<CallLine>(_waiting.Lines).ConvertAll(WaitingLines.WhenSent));
        }
    }

    /// <summary>Runs on the reader for every reply. Returns true if the reply is for no caller.</summary>
    public bool TryTakeReply(Frame reply)
    {
        ReplyKind kind = ReplyKinds.Of(reply);
        using (_gate.Enter())
        {
            bool isTaken = false;
            if (_budget.Free(reply.ReplySerial) is { } line)
            {
                OnSlotFreed(line, reply.ReplySerial, kind);
            }
            else
            {
                isTaken = _owners.TryTakeReply(reply) || _trial.TryTakeReply(reply.ReplySerial, kind, _context.Clock.Now);
            }

            Advance();
            return isTaken;
        }
    }

    /// <summary>Runs on the reader for a call from this connection to itself. Returns true if it is for no handler.</summary>
    public bool TryTakeOwnCall(Frame call)
    {
        if (!call.Has(HeaderField.Member, "Ping"))
        {
            return false;
        }

        using (_gate.Enter())
        {
            return _trial.TryTakePing(call.Path, call.Serial);
        }
    }

    public void OnAbandoned(long key)
    {
        using (_gate.Enter())
        {
            if (_waiting.Remove(key) is { } line)
            {
                SendThoseWithoutSlots(line);
            }
            else if (_budget.Abandon(key) is { } holder)
            {
                _owners.OnTrouble(holder, isForming: false);
            }

            Advance();
        }
    }

    /// <summary>A call never reached the bus.</summary>
    public void OnUnsent(uint serial)
    {
        using (_gate.Enter())
        {
            if (_budget.Free(serial) is { } line)
            {
                _budget.CloseIfIdle(line);
                Advance();
            }
        }
    }

    public void OnQueueOverflowed()
    {
        using (_gate.Enter())
        {
            _lostReplies.OnQueueOverflowed();
            _owners.OnQueueOverflowed();
            Advance();
        }
    }

    public string DescribeSlots()
    {
        using (_gate.Enter())
        {
            return _budget.Describe();
        }
    }

    /// <summary>The send queue is closed first, and the call table fails the calls afterwards.</summary>
    public void Close(Exception cause)
    {
        using (_gate.Enter())
        {
            int unanswerable = 0;
            while (_waiting.Lines.First?.Value is { } line)
            {
                unanswerable += line.Calls.First!.Value.NeedsSlot ? 0 : 1;
                _waiting.RemoveFirst(line);
            }

            _alarm.Stop();
            if (unanswerable > 0)
            {
                _context.Errors.Report(
                    $"{unanswerable} calls that want no reply were still waiting their turn, and were not sent.",
                    Disconnection.From(cause)
                );
            }
        }
    }

    private void OnSlotFreed(CallLine line, uint serial, ReplyKind kind)
    {
        line.IsRunning = kind == ReplyKind.FromService || StandardNames.IsFixed(line.Destination);
        line.WasClogged = false;
        _trial.OnSlotFreed(line);
        _lostReplies.OnReply(line, serial, kind);
        _loans.OnReply(line, serial, kind);
        if (kind == ReplyKind.OverLimit)
        {
            // Whichever limit that was, more calls to this destination would fare no better. Others are not held back on a guess.
            line.MaxSlots = Math.Max(1, line.Slots);
            _trial.Hasten();
        }

        _budget.CloseIfIdle(line);
    }

    private void Enqueue(ref OutgoingMessage message, CallLine line, PendingCall? call)
    {
        _sender.ThrowIfUnable();
        if (!_waiting.HasRoomIn(line))
        {
            throw new DBusException(
                DBusErrors.LimitsExceeded,
                $"The call was not sent: {_waiting.Weight} bytes of calls are already waiting their turn. {_budget.Describe()}"
            );
        }

        if (line.Calls.Count == 0)
        {
            Decisions.Log.CallsWait(line.Destination, _budget.Count);
            _trial.OnNewLine();
            _owners.OnTrouble(line, isForming: true);
        }

        SafeHandle[]? handles = _sender.Prepare(ref message);
        _lastKey--;
        _waiting.Add(
            new WaitingCall(line, call is null ? 0 : _lastKey, message.Bytes.ToArray(), handles) { IsReload = call?.IsReload == true }
        );
        call?.TryRegister(_calls, _lastKey);
    }

    /// <summary>Sends what can be sent, and sees to it that the rest is looked at again.</summary>
    private void Advance()
    {
        if (_waiting.Lines.Count == 0 && !_isAlarmSet)
        {
            return;
        }

        SendThoseWithRoom();
        long now = _context.Clock.Now;
        if (_waiting.Lines.Count > 0)
        {
            _trial.Advance(now);
            SendThoseWithRoom();
        }

        _isAlarmSet = _waiting.Lines.Count > 0;
        _reviewAt = _isAlarmSet ? Math.Min(_reviewAt, now + MillisecondsBetweenReviews) : Clock.Never;
        if (_isAlarmSet)
        {
            _alarm.RingBy(Math.Min(_trial.DueAt, _reviewAt));
        }
        else
        {
            _alarm.Stop();
        }
    }

    private void SendThoseWithRoom()
    {
        while (_waiting.FindLineWithRoom() is { } line)
        {
            SendFirst(line);
            SendThoseWithoutSlots(line);
        }
    }

    /// <summary>A call that wants no reply waits only for those before it.</summary>
    private void SendThoseWithoutSlots(CallLine line)
    {
        while (line.Calls.First?.Value is { NeedsSlot: false })
        {
            SendFirst(line);
        }

        _budget.CloseIfIdle(line);
    }

    private void SendFirst(CallLine line)
    {
        WaitingCall call = line.Calls.First!.Value;
        OutgoingMessage message = call.ToMessage();
        try
        {
            // The serial is zero if the call has just ended.
            uint serial = _sender.SendWaiting(ref message, call.Key);
            if (serial != 0 && call.NeedsSlot)
            {
                _budget.Take(serial, line);
            }
        }
        catch (Exception error)
        {
            Fail(call, error);
        }
        finally
        {
            message.Dispose();
            _waiting.RemoveFirst(line);
        }
    }

    private void Fail(WaitingCall call, Exception error)
    {
        if (call.NeedsSlot)
        {
            _calls.Fail(call.Key, error);
        }
        else if (_sender.Failure is null)
        {
            _context.Errors.Report($"A call to {call.Line.Destination} was not sent.", error);
        }
    }

    private void OnAlarm()
    {
        using (_gate.Enter())
        {
            if (_context.Clock.Now >= _reviewAt)
            {
                _reviewAt = Clock.Never;
                foreach (CallLine line in new List<CallLine>(_waiting.Lines))
                {
                    _loans.Review(line);
                    FailIfClogged(line);
                }
            }

            Advance();
        }
    }

    /// <summary>The slots that it waits for may never be freed, and a timeout would hide the cause.</summary>
    private void FailIfClogged(CallLine line)
    {
        bool wasClogged = line.WasClogged;
        line.WasClogged = _budget.IsClogged(line);
        if (!wasClogged || !line.WasClogged)
        {
            return;
        }

        string text =
            $"The call to {line.Destination} was not sent. {_budget.Describe()} Those calls timed out or were cancelled, but the bus counts them until that service answers or leaves.";
        while (line.Calls.First?.Value is { } call)
        {
            Fail(call, new DBusException(DBusErrors.LimitsExceeded, text));
            _waiting.RemoveFirst(line);
            SendThoseWithoutSlots(line);
        }
    }
}
