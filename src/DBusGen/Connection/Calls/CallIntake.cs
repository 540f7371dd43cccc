using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// Admits incoming calls within the connection's limits, and starts them one at a time: in arrival order, or taking senders in turn.
/// </summary>
internal sealed class CallIntake(DBusConnection connection) : IThreadPoolWorkItem
{
    // Reading pauses when this share of a limit is waiting to start, well before calls have to be refused.
    private const int PauseDivisor = 8;

    // The part of the queue's bytes that one sender may fill, where senders have shares.
    private const int SenderBytesDivisor = 8;

    private readonly Lock _gate = new();
    private readonly SenderQueues? _bySender = connection.Options.MaxIncomingCallsPerSender is { } share
        ? new(share, connection.Options.MaxQueuedBytes / SenderBytesDivisor)
        : null;
    private Action? _afterWaitingCalls;
    private bool _isTurnQueued;
    private int _admitted;
    private long _admittedWeight;
    private int _waiting;
    private long _waitingWeight;
    private bool _holding;
    private TaskCompletionSource? _drained;

    public Lane Lane { get; } = new();

    /// <summary>Set by the service layer once something is exported.</summary>
    public ICallDispatcher? Dispatcher { get; private set; }

    public T GetDispatcher<T>(Func<DBusConnection, T> create)
        where T : ICallDispatcher
    {
        lock (_gate)
        {
            return (T)(Dispatcher ??= create(connection));
        }
    }

    /// <summary>Runs on the reader.</summary>
    public void Receive(Link link, Frame call)
    {
        if (TryAdmit(call) is not { } refusal)
        {
            call.Retain();
            Enqueue(IncomingCall.Create(link, call));
        }
        else if (!TryRefuse(link, call, refusal) && link.Sender.Failure is null)
        {
            connection.Errors.Report($"{call.Describe()} was dropped.", refusal);
        }
    }

    public void Started(int weight)
    {
        lock (_gate)
        {
            _waiting--;
            _waitingWeight -= weight;
            if (_holding && !IsBacklogged(PauseDivisor * 2))
            {
                _holding = false;
                connection.Backpressure.Release();
            }
        }
    }

    public void Finished(Frame call)
    {
        lock (_gate)
        {
            _admitted--;
            _admittedWeight -= call.Weight;
            _bySender?.Finished(SenderOf(call), call.Weight);
            if (_admitted == 0)
            {
                _drained?.TrySetResult();
            }
        }
    }

    /// <summary>Refuses new calls from now on, and completes once the admitted ones are answered.</summary>
    public Task DrainAsync()
    {
        lock (_gate)
        {
            _drained ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
            return _admitted == 0 ? Task.CompletedTask : _drained.Task;
        }
    }

    /// <summary>Runs an action in the lane, after the calls that have arrived have started.</summary>
    public void RunAfterWaitingCalls(Action action)
    {
        lock (_gate)
        {
            if (_isTurnQueued)
            {
                _afterWaitingCalls += action;
                return;
            }
        }

        Lane.Enqueue(action);
    }

    /// <summary>
    /// Starts the call whose turn it is. The lane holds one turn at a time, so that its other work never waits behind a flood.
    /// </summary>
    void IThreadPoolWorkItem.Execute()
    {
        IThreadPoolWorkItem call;
        lock (_gate)
        {
            call = _bySender!.TakeNext();
        }

        call.Execute();
        lock (_gate)
        {
            _isTurnQueued = !_bySender.IsEmpty;
            if (_isTurnQueued)
            {
                Lane.Enqueue(this);
            }
            else if (_afterWaitingCalls is { } action)
            {
                _afterWaitingCalls = null;
                Lane.Enqueue(action);
            }
        }
    }

    private static bool TryRefuse(Link link, Frame call, DBusException refusal)
    {
        try
        {
            ErrorReply.Send(link, call, SendMode.Urgent, refusal.ErrorName, refusal.Message);
            return (call.Flags & DBusMessageFlags.NoReplyExpected) == 0;
        }
        catch (Exception error) when (error is DBusException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>A peer is the only sender, whatever it calls itself.</summary>
    private string SenderOf(Frame call) => (connection.IsBus ? call.Text(HeaderField.Sender) : null) ?? "";

    private void Enqueue(IncomingCall call)
    {
        if (_bySender is null)
        {
            Lane.Enqueue(call);
            return;
        }

        lock (_gate)
        {
            _bySender.Add(SenderOf(call.Frame), call);
            if (!_isTurnQueued)
            {
                // A reader that ran each call itself would never get to the other senders' calls behind a flood.
                _isTurnQueued = true;
                Lane.Enqueue(this, onThreadPool: ReadPump.HasMoreInput);
            }
        }
    }

    private bool IsBacklogged(int divisor) =>
        _waiting > Math.Max(1, connection.Options.MaxIncomingCalls / divisor)
        || (_waiting > 1 && _waitingWeight > connection.Options.MaxQueuedBytes / divisor);

    private DBusException? TryAdmit(Frame call)
    {
        lock (_gate)
        {
            if (_drained is not null)
            {
                return new DBusException(DBusErrors.Failed, "The service is shutting down.");
            }

            if (_admitted >= connection.Options.MaxIncomingCalls || _admittedWeight >= connection.Options.MaxQueuedBytes)
            {
                return new DBusException(DBusErrors.LimitsExceeded, "The service has too many unanswered calls.");
            }

            if (_bySender?.HasRoomFor(SenderOf(call)) == false)
            {
                return new DBusException(DBusErrors.LimitsExceeded, "This caller has too many unanswered calls at the service.");
            }

            _admitted++;
            _admittedWeight += call.Weight;
            _waiting++;
            _waitingWeight += call.Weight;

            // A pause would hold up every sender for the sake of one.
            if (_bySender is null && !_holding && IsBacklogged(PauseDivisor))
            {
                _holding = true;
                connection.Backpressure.Hold();
            }

            return null;
        }
    }
}
