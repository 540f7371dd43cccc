using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// Admits incoming calls within the connection's limits, and starts them one at a time: in arrival order, or taking senders in turn.
/// </summary>
internal sealed class CallIntake(ConnectionContext context) : IThreadPoolWorkItem
{
    // Reading pauses when this share of a limit is waiting to start, well before calls have to be refused.
    private const int PauseDivisor = 8;

    // The part of the queue's bytes that one sender may fill, where senders have shares.
    private const int SenderBytesDivisor = 8;

    private readonly RankedLock _gate = new(LockRank.CallIntake);
    private readonly SenderQueues? _bySender = context.Options.MaxIncomingCallsPerSender is { } share
        ? new(share, context.Options.MaxQueuedBytes / SenderBytesDivisor)
        : null;
    private Action? _afterWaitingCalls;
    private bool _isTurnQueued;
    private int _admitted;
    private long _admittedWeight;
    private int _waiting;
    private long _waitingWeight;
    private bool _holding;
    private long _idleSince = context.Clock.Now;
    private TaskCompletionSource? _drained;

    public Lane Lane { get; } = new();

    /// <summary>Set by the service layer once something is exported.</summary>
    public ICallDispatcher? Dispatcher { get; private set; }

    public TimeSpan IdleTime
    {
        get
        {
            using (_gate.Enter())
            {
                return _admitted > 0 ? TimeSpan.Zero : TimeSpan.FromMilliseconds(context.Clock.Now - _idleSince);
            }
        }
    }

    public T GetDispatcher<TOwner, T>(TOwner owner, Func<TOwner, T> create)
        where T : ICallDispatcher
    {
        using (_gate.Enter())
        {
            Dispatcher ??= create(owner);
            return (T)Dispatcher;
        }
    }

    /// <summary>Runs on the reader.</summary>
    public void Receive(ICallOrigin link, Frame call)
    {
        if (TryAdmit(call) is not { } refusal)
        {
            call.Retain();
            Enqueue(IncomingCall.Create(this, link, call));
        }
        else if (!TryRefuse(link, call, refusal) && link.SendFailure is null)
        {
            context.Errors.Report($"{call.Describe()} was dropped.", refusal);
        }
    }

    public void Started(int weight)
    {
        using (_gate.Enter())
        {
            _waiting--;
            _waitingWeight -= weight;
            if (_holding && !IsBacklogged(PauseDivisor * 2))
            {
                _holding = false;
                context.Backpressure.Release();
            }
        }
    }

    public void Finished(Frame call)
    {
        using (_gate.Enter())
        {
            _admitted--;
            _admittedWeight -= call.Weight;
            _bySender?.Finished(SenderOf(call), call.Weight);
            if (_admitted == 0)
            {
                _idleSince = context.Clock.Now;
                _drained?.TrySetResult();
            }
        }
    }

    /// <summary>Refuses new calls from now on, and completes once the admitted ones are answered.</summary>
    public Task DrainAsync()
    {
        using (_gate.Enter())
        {
            _drained ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
            return _admitted == 0 ? Task.CompletedTask : _drained.Task;
        }
    }

    /// <summary>Gives tasks that end when the handlers that are running have returned, or reached an await.</summary>
    /// <param name="exceptHere">Leaves out this thread's handler, for a caller that will block.</param>
    public Task[] ListRunningHandlers(bool exceptHere)
    {
        List<Task> running = exceptHere && Lane.IsRunningHere ? [] : [Lane.WhenIdle()];
        foreach (Lane lane in Dispatcher?.ContextLanes ?? [])
        {
            if (lane.IsOnAThread && !(exceptHere && lane.IsRunningHere))
            {
                running.Add(lane.WhenIdle());
            }
        }

        return [.. running];
    }

    /// <summary>Runs an action in the lane, after the calls that have arrived have started.</summary>
    public void RunAfterWaitingCalls(Action action)
    {
        using (_gate.Enter())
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
        using (_gate.Enter())
        {
            call = _bySender!.TakeNext();
        }

        call.Execute();
        using (_gate.Enter())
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

    private static bool TryRefuse(ICallOrigin link, Frame call, DBusException refusal)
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

    /// <summary>
    /// The key by which calls are grouped by sender. Peer-to-peer it is always empty, since the one peer could claim any name.
    /// </summary>
    private string SenderOf(Frame call) => (context.IsBus ? call.Text(HeaderField.Sender) : null) ?? "";

    private void Enqueue(IncomingCall call)
    {
        if (_bySender is null)
        {
            Lane.Enqueue(call);
            return;
        }

        using (_gate.Enter())
        {
            _bySender.Add(SenderOf(call.Frame), call);
            if (!_isTurnQueued)
            {
                _isTurnQueued = true;

                // If more input is waiting, use a worker, so that the reader can get past one sender's flood to the calls of others.
                Lane.Enqueue(this, onWorker: ReadPump.HasMoreInput);
            }
        }
    }

    private bool IsBacklogged(int divisor) =>
        _waiting > Math.Max(1, context.Options.MaxIncomingCalls / divisor)
        || (_waiting > 1 && _waitingWeight > context.Options.MaxQueuedBytes / divisor);

    private DBusException? TryAdmit(Frame call)
    {
        using (_gate.Enter())
        {
            if (_drained is not null)
            {
                return new DBusException(DBusErrors.Failed, "The service is shutting down.");
            }

            if (_admitted >= context.Options.MaxIncomingCalls || _admittedWeight >= context.Options.MaxQueuedBytes)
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

            // Never pause reading when senders have their own queues: one busy sender would hold up all the others.
            if (_bySender is null && !_holding && IsBacklogged(PauseDivisor))
            {
                _holding = true;
                context.Backpressure.Hold();
            }

            return null;
        }
    }
}
