using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// Keeps a link's pending calls within what its bus allows. Further calls wait their turn, in order, and are numbered when they leave.
/// A bus does not tell its limit. So at the known limit, one more call goes on trial, followed by a question to the bus itself: if a
/// refusal comes before that answer, the call goes back to the head of the line, and otherwise the bus has room for one more.
/// Its lock is taken inside the registry's, and outside the send queue's and the call table's.
/// </summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "Close disposes the timer.")]
internal sealed class CallTurns(SendQueue sender, CallTable calls, ErrorReporter errors, int maxQueuedBytes)
{
    // What dbus-daemon allows unless it is configured otherwise, as on the system bus.
    private const int UsualLimit = 128;

    // The daemon logs each refusal, so trials after one are rare. They still happen, since the cause may have been passing.
    private const int MillisecondsBetweenRefusals = 60_000;

    // How long late replies get to free a slot before the waiting calls fail.
    private const int MaxCloggedMilliseconds = 1000;

    // How often a line that stands still is looked at again.
    private const int PollMilliseconds = 100;

    private readonly Lock _gate = new();
    private readonly ReplySlots _slots = new();
    private readonly LinkedList<WaitingCall> _line = new();
    private long _weight;
    private long _lastKey;
    private int _limit = UsualLimit;
    private long _nextTrialAt;
    private long _nextQuestionAt;
    private long? _cloggedSince;
    private Timer? _timer;

    /// <summary>The serial of our open question to the bus, or zero.</summary>
    private uint _question;

    /// <summary>The service that the question asks about, or null if it follows a trial.</summary>
    private string? _askedAbout;

    /// <summary>The serial of the call on trial, or zero. That call stays at the head of the line until the trial ends.</summary>
    private uint _trial;

    /// <summary>
    /// Sends a method call now, or puts it in line. A call that wants no reply takes no slot, but must not overtake others.
    /// </summary>
    public void Send(ref OutgoingMessage message, string destination, SendMode mode, PendingCall? call)
    {
        lock (_gate)
        {
            if (_line.Count > 0 || (call is not null && _slots.Count >= _limit))
            {
                Enqueue(ref message, destination, call);
                return;
            }

            uint serial = sender.Send(ref message, mode, call);
            if (call is not null)
            {
                _slots.Take(serial, destination);
            }
        }
    }

    /// <summary>Sends a call at once, for a caller who needs its serial and will look for any reply itself.</summary>
    public uint SendNow(ref OutgoingMessage message, string destination, SendMode mode, bool wantsReply)
    {
        lock (_gate)
        {
            uint serial = sender.Send(ref message, mode);
            if (wantsReply)
            {
                _slots.Take(serial, destination);
            }

            return serial;
        }
    }

    /// <summary>Completes once the calls that are in line now have left it.</summary>
    public Task WhenSent()
    {
        lock (_gate)
        {
            return _line.Last?.Value is { } last
                ? (last.Sent ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task
                : Task.CompletedTask;
        }
    }

    /// <summary>Runs on the reader for every reply. Returns true if the reply was about the line, and is for no caller.</summary>
    public bool TryTake(Frame reply)
    {
        bool byBus = reply.Has(HeaderField.Sender, StandardNames.Bus);
        lock (_gate)
        {
            if (byBus && reply.ReplySerial == _question)
            {
                OnAnswer(reply);
                Advance();
                return true;
            }

            if (!_slots.TryFree(reply.ReplySerial, byBus))
            {
                return false;
            }

            _cloggedSince = null;
            bool isRefusal = byBus && reply.Has(HeaderField.ErrorName, DBusErrors.LimitsExceeded);
            if (isRefusal && reply.ReplySerial == _trial)
            {
                OnTrialRefused();
                return true;
            }

            if (isRefusal && _slots.Count < UsualLimit && _slots.Count > 0 && IsAboutPendingCalls(reply))
            {
                // A bus that is set to allow fewer. This call has failed, but later ones will wait.
                _limit = _slots.Count;
            }

            Advance();
            return false;
        }
    }

    /// <summary>A call never reached the bus.</summary>
    public void OnUnsent(uint serial)
    {
        lock (_gate)
        {
            _slots.TryFree(serial, byBus: false);
            Advance();
        }
    }

    /// <summary>Says why a call had to wait.</summary>
    public string DescribeSlots()
    {
        lock (_gate)
        {
            return $"The bus allows {_limit} pending calls, and has {_slots.Count}, {_slots.DescribeLargestHolder()}.";
        }
    }

    /// <summary>The send queue is closed first, and the call table fails the calls afterwards.</summary>
    public void Close()
    {
        lock (_gate)
        {
            while (_line.Count > 0)
            {
                Remove(_line.First!);
            }

            _question = 0;
            _trial = 0;
            _timer?.Dispose();
            _timer = null;
        }
    }

    /// <summary>Only the text tells. The same error also stands for a service whose queue is full.</summary>
    private static bool IsAboutPendingCalls(Frame refusal) => refusal.Body.IndexOf("pending replies"u8) >= 0;

    private void Enqueue(ref OutgoingMessage message, string destination, PendingCall? call)
    {
        sender.ThrowIfUnable();
        if (_weight >= maxQueuedBytes)
        {
            throw new DBusException(
                DBusErrors.LimitsExceeded,
                $"The call was not sent: {_weight} bytes of calls are already waiting their turn. {DescribeSlots()}"
            );
        }

        var waiting = new WaitingCall(ref message, sender, destination);
        if (call is not null)
        {
            waiting.Key = --_lastKey;
            call.TryRegister(calls, waiting.Key);
        }

        _line.AddLast(waiting);
        _weight += waiting.Weight;
        Advance();
    }

    private void Remove(LinkedListNode<WaitingCall> node)
    {
        _line.Remove(node);
        _weight -= node.Value.Weight;
        node.Value.Dispose();
    }

    /// <summary>Sends what can be sent, and sees to it that the rest is looked at again.</summary>
    private void Advance()
    {
        while (_question == 0 && _line.First is { Value: var head } node)
        {
            bool needsSlot = head.Key != 0 && calls.Contains(head.Key);
            if (needsSlot && _slots.Count >= _limit && !TryFailIfClogged(head))
            {
                FindRoom(head);
                break;
            }

            TrySend(head);
            Remove(node);
        }

        if (_line.Count > 0 && _question == 0 && _timer is null)
        {
            _timer = Timers.Create(static turns => ((CallTurns)turns!).Poll(), this);
            _timer.Change(PollMilliseconds, Timeout.Infinite);
        }
    }

    private void Poll()
    {
        lock (_gate)
        {
            _timer?.Dispose();
            _timer = null;
            Advance();
        }
    }

    /// <summary>Returns the serial, or zero if the call has ended, now or earlier.</summary>
    private uint TrySend(WaitingCall waiting)
    {
        try
        {
            uint serial = waiting.Send(sender);
            if (serial != 0 && waiting.Key != 0)
            {
                _slots.Take(serial, waiting.Destination);
            }

            return serial;
        }
        catch (Exception error)
        {
            if (waiting.Key != 0)
            {
                calls.Fail(waiting.Key, error);
            }
            else if (sender.Failure is null)
            {
                errors.Report($"A call to {waiting.Destination} was not sent.", error);
            }

            return 0;
        }
    }

    private void FindRoom(WaitingCall head)
    {
        long now = Environment.TickCount64;
        if (now < _nextTrialAt || now < _nextQuestionAt)
        {
            return;
        }

        _askedAbout = _slots.FindUnconfirmed(head.Destination);
        if (_askedAbout is null)
        {
            _trial = TrySend(head);
        }

        try
        {
            _question = BusCalls.AskWhetherOwned(sender, _askedAbout ?? StandardNames.Bus);
        }
        catch (Exception error) when (error is DBusException or InvalidOperationException)
        {
            // Nothing more can be sent, so there is nothing more to keep in order.
            EndTrial();
        }
    }

    private void OnAnswer(Frame answer)
    {
        _question = 0;
        if (_askedAbout is null)
        {
            EndTrial();
            return;
        }

        bool isStarting =
            answer.Type == DBusMessageType.MethodReturn
            && answer.Has(HeaderField.Signature, "b")
            && !answer.Body.ContainsAnyExcept((byte)0);
        if (isStarting)
        {
            _nextQuestionAt = Environment.TickCount64 + PollMilliseconds;
        }
        else
        {
            _slots.NoteRunning(_askedAbout);
        }
    }

    private void EndTrial()
    {
        if (_trial != 0)
        {
            // Every reply that the bus passed on before its answer has freed its slot, so it held all the others at once.
            _limit = Math.Max(_limit, _slots.Count);
            _trial = 0;
            Remove(_line.First!);
        }
    }

    private void OnTrialRefused()
    {
        WaitingCall head = _line.First!.Value;
        head.Key = --_lastKey;
        calls.TryMove(_trial, head.Key);
        _trial = 0;
        _nextTrialAt = Environment.TickCount64 + MillisecondsBetweenRefusals;
    }

    /// <summary>
    /// If every slot belongs to a call that nobody awaits any more, none may ever be freed, and waiting would hide the cause.
    /// </summary>
    private bool TryFailIfClogged(WaitingCall head)
    {
        long now = Environment.TickCount64;
        if (now >= _nextTrialAt || _slots.HasAny(calls.Contains))
        {
            return false;
        }

        _cloggedSince ??= now;
        if (now - _cloggedSince < MaxCloggedMilliseconds)
        {
            return false;
        }

        string message =
            $"The call to {head.Destination} was not sent. {DescribeSlots()} They timed out or were cancelled, but the bus counts them until that service answers or leaves.";
        calls.Fail(head.Key, new DBusException(DBusErrors.LimitsExceeded, message));
        return true;
    }
}
