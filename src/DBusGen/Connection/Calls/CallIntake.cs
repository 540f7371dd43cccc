namespace DBusGen;

/// <summary>Admits incoming calls within the connection's limits, and starts them one at a time in arrival order.</summary>
internal sealed class CallIntake(DBusConnection connection)
{
    // Reading pauses when this share of a limit is waiting to start, well before calls have to be refused.
    private const int PauseDivisor = 8;

    private readonly Lock _gate = new();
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
        if (TryAdmit(call.Weight) is not { } refusal)
        {
            call.Retain();
            Lane.Enqueue(CompilerServices.IncomingCall.Create(link, call));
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
            (_waiting, _waitingWeight) = (_waiting - 1, _waitingWeight - weight);
            if (_holding && !IsBacklogged(PauseDivisor * 2))
            {
                _holding = false;
                connection.Backpressure.Release();
            }
        }
    }

    public void Finished(int weight)
    {
        lock (_gate)
        {
            (_admitted, _admittedWeight) = (_admitted - 1, _admittedWeight - weight);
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

    private bool IsBacklogged(int divisor) =>
        _waiting > Math.Max(1, connection.Options.MaxIncomingCalls / divisor)
        || (_waiting > 1 && _waitingWeight > connection.Options.MaxQueuedBytes / divisor);

    private DBusException? TryAdmit(int weight)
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

            (_admitted, _admittedWeight, _waiting, _waitingWeight) = (
                _admitted + 1,
                _admittedWeight + weight,
                _waiting + 1,
                _waitingWeight + weight
            );
            if (!_holding && IsBacklogged(PauseDivisor))
            {
                _holding = true;
                connection.Backpressure.Hold();
            }

            return null;
        }
    }
}
