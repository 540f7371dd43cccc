namespace DBusGen;

/// <summary>
/// Keeps a link's pending calls within what its bus allows. Further calls wait their turn, in order, and are numbered when they leave.
/// A bus does not tell its limit. So at the known limit, one more call goes on trial, followed by a question to the bus itself: if a
/// refusal comes before that answer, the call goes back to the head of the line, and otherwise the bus has room for one more.
/// </summary>
internal sealed class CallTurns(SendQueue sender, CallTable calls, Clock clock, ErrorReporter errors, int maxQueuedBytes) : ICallLine
{
    // What dbus-daemon allows unless it is configured otherwise, as on the system bus.
    private const int UsualLimit = 128;

    // The daemon logs each refusal, so trials after one are rare. They still happen, since the cause may have been temporary.
    private const int MillisecondsBetweenRefusals = 60_000;

    // How long late replies get to free a slot before the waiting calls fail.
    private const int MaxCloggedMilliseconds = 1000;

    // How long a service that is starting holds up the calls to others. Most start sooner, and a name may have no owner for other reasons.
    private const int MaxWaitForStartMilliseconds = 1000;

    // How often a line that stands still is looked at again.
    private const int PollMilliseconds = 100;

    private readonly RankedLock _gate = new(LockRank.CallTurns);
    private readonly ReplySlots _slots = new();
    private readonly CallLine _line = new();
    private long _lastKey;
    private int _limit = UsualLimit;
    private long _nextTrialAt;
    private long _nextQuestionAt;
    private long? _cloggedSince;
    private long? _waitingForStartSince;
    private volatile bool _hasEndedCalls;
    private Alarm? _alarm;

    /// <summary>The serial of our open question to the bus, or zero.</summary>
    private uint _question;

    /// <summary>The service that the question asks about, or null if it follows a trial.</summary>
    private string? _askedAbout;

    /// <summary>The serial of the call on trial, or zero. That call stays at the head of the line until the trial ends.</summary>
    private uint _trial;

    /// <summary>
    /// Sends a method call now, or puts it in line. A call that wants no reply takes no slot, and only keeps behind those to its own
    /// destination.
    /// </summary>
    public void Send(ref OutgoingMessage message, string destination, SendMode mode, PendingCall? call)
    {
        using (_gate.Enter())
        {
            if (call is null ? _line.HasCallTo(destination) : _line.First is not null || _slots.Count >= _limit)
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
        using (_gate.Enter())
        {
            uint serial = sender.Send(ref message, mode);
            if (wantsReply)
            {
                _slots.Take(serial, destination);
            }

            return serial;
        }
    }

    /// <inheritdoc cref="CallLine.WhenSent"/>
    public Task WhenSent(string? destination)
    {
        using (_gate.Enter())
        {
            return _line.WhenSent(destination);
        }
    }

    /// <summary>
    /// Notes that a waiting call has timed out or been cancelled. Its bytes and descriptors are released at the next poll.
    /// </summary>
    public void OnEndedInLine() => _hasEndedCalls = true;

    /// <summary>Runs on the reader for every reply. Returns true if the reply was about the line, and is for no caller.</summary>
    public bool TryTake(Frame reply)
    {
        bool byBus = reply.Has(HeaderField.Sender, StandardNames.Bus);
        using (_gate.Enter())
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

            if (isRefusal && _slots.Count < _limit && _slots.Count > 0 && IsAboutPendingCalls(reply))
            {
                // The bus allows fewer pending calls than we assumed. This call has failed; lowering the limit makes later ones wait
                // instead.
                _limit = _slots.Count;
            }

            Advance();
            return false;
        }
    }

    /// <summary>A call never reached the bus.</summary>
    public void OnUnsent(uint serial)
    {
        using (_gate.Enter())
        {
            _slots.TryFree(serial, byBus: false);
            Advance();
        }
    }

    public string DescribeSlots()
    {
        using (_gate.Enter())
        {
            return $"The bus has {_slots.Count} of our calls pending, {_slots.DescribeLargestHolder()}, and is not known to allow more.";
        }
    }

    /// <summary>The send queue is closed first, and the call table fails the calls afterwards.</summary>
    public void Close(Exception cause)
    {
        using (_gate.Enter())
        {
            int unanswerable = 0;
            while (_line.First is { } waiting)
            {
                unanswerable += waiting.Key == 0 ? 1 : 0;
                _line.RemoveFirst();
            }

            if (unanswerable > 0)
            {
                errors.Report(
                    $"{unanswerable} calls that want no reply were still waiting their turn, and were not sent.",
                    Disconnection.From(cause)
                );
            }

            _question = 0;
            _trial = 0;
            _alarm?.Stop();
        }
    }

    /// <summary>
    /// Whether a refusal is about our pending calls. Only its text tells, since a service's full queue gives the same error name.
    /// </summary>
    private static bool IsAboutPendingCalls(Frame refusal) => refusal.Body.IndexOf("pending replies"u8) >= 0;

    private void Enqueue(ref OutgoingMessage message, string destination, PendingCall? call)
    {
        sender.ThrowIfUnable();
        if (_line.Weight >= maxQueuedBytes)
        {
            RemoveEnded();
        }

        if (_line.Weight >= maxQueuedBytes)
        {
            throw new DBusException(
                DBusErrors.LimitsExceeded,
                $"The call was not sent: {_line.Weight} bytes of calls are already waiting their turn. {DescribeSlots()}"
            );
        }

        var waiting = new WaitingCall(ref message, sender, destination);
        if (call is not null)
        {
            waiting.Key = --_lastKey;
            call.TryRegister(calls, waiting.Key);
        }

        _line.Add(waiting);
        Advance();
    }

    private void RemoveEnded()
    {
        if (_hasEndedCalls)
        {
            _hasEndedCalls = false;
            _line.RemoveEnded(waiting => waiting.Key != 0 && !calls.Contains(waiting.Key));
        }
    }

    /// <summary>Sends what can be sent, and sees to it that the rest is looked at again.</summary>
    private void Advance()
    {
        while (_question == 0 && _line.First is { } head)
        {
            bool needsSlot = head.Key != 0 && calls.Contains(head.Key);
            if (needsSlot && _slots.Count >= _limit && !TryFailIfClogged(head))
            {
                FindRoom(head);
                break;
            }

            TrySend(head);
            _line.RemoveFirst();
        }

        if (_line.First is null)
        {
            _waitingForStartSince = null;
        }
        else if (_question == 0)
        {
            _alarm ??= new Alarm(clock, Poll);
            _alarm.RingBy(clock.Now + PollMilliseconds);
        }
    }

    private void Poll()
    {
        using (_gate.Enter())
        {
            RemoveEnded();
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
        long now = clock.Now;
        if (now < _nextTrialAt || now < _nextQuestionAt)
        {
            return;
        }

        // The bus does not count calls to a service that is still starting, so a trial could pass wrongly and those calls be refused later.
        // So first ask about any service that is not known to be running.
        bool waitsForOthers = _waitingForStartSince is not { } since || now - since <= MaxWaitForStartMilliseconds;
        _askedAbout = _slots.IsRunning(head.Destination) ? null : head.Destination;
        _askedAbout ??= waitsForOthers ? _slots.FindUnconfirmed() : null;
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

        bool hasNoOwner =
            answer.Type == DBusMessageType.MethodReturn
            && answer.Has(HeaderField.Signature, "b")
            && !answer.Body.ContainsAnyExcept((byte)0);
        if (!hasNoOwner)
        {
            _slots.NoteRunning(_askedAbout);
        }
        else if (_slots.HasCallTo(_askedAbout))
        {
            _waitingForStartSince ??= clock.Now;
            _nextQuestionAt = clock.Now + PollMilliseconds;
        }
        else if (_line.First?.Destination == _askedAbout)
        {
            // The service is not running, and only sending this call can start it. The bus counts no slot for the call until it has
            // started.
            TrySend(_line.First);
            _line.RemoveFirst();
        }
    }

    private void EndTrial()
    {
        if (_trial == 0)
        {
            return;
        }

        // The trial passed. Earlier replies have already freed their slots, so the bus held all the remaining calls at once and allows at
        // least that many.
        if (_slots.FindUnconfirmed() is null)
        {
            _limit = Math.Max(_limit, _slots.Count);
        }

        _trial = 0;
        _line.RemoveFirst();
    }

    private void OnTrialRefused()
    {
        WaitingCall head = _line.First!;
        head.Key = --_lastKey;
        calls.TryMove(_trial, head.Key);
        _trial = 0;
        _nextTrialAt = clock.Now + MillisecondsBetweenRefusals;
    }

    /// <summary>
    /// If every slot belongs to a call that nobody awaits any more, none may ever be freed, and waiting would hide the cause.
    /// </summary>
    private bool TryFailIfClogged(WaitingCall head)
    {
        long now = clock.Now;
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
