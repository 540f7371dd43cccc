using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>A call that awaits its reply. Whoever removes it from its table completes it, so that happens once.</summary>
internal abstract class PendingCall
{
    private CallRequest _request;
    private CallTable? _table;
    private CancellationTokenRegistration _cancellation;
    private CallTelemetry? _telemetry;
    private IFollowedName? _followed;
    private Ownership? _ownershipAtSend;
    private ICallGate? _gate;
    private TimeSpan _timeout;
    private bool _isOnBus;
    private Frame? _reply;
    private Exception? _failure;

    /// <summary>Where its table has it. The table's lock guards changes.</summary>
    public long Key { get; set; }

    public IFollowedName? Followed => _followed;

    /// <summary>By the connection's clock.</summary>
    public long Deadline { get; private set; }

    public bool EndsSending => _request.EndsSending;

    public bool IsReload => _request.IsReload;

    /// <summary>Sends the call. A failure to do so is thrown; the call is then not pending.</summary>
    public void Start(ICallChannel link, ref OutgoingMessage message, in CallRequest request)
    {
        request.CancellationToken.ThrowIfCancellationRequested();
        _request = request;
        _timeout = request.Timeout ?? link.Context.Options.CallTimeout;
        Deadline = link.Context.Clock.After(_timeout);
        _isOnBus = link.Context.IsBus;
        _followed = link.FindFollowed(request.Destination);
        _ownershipAtSend = _followed?.Current;
        _telemetry = CallTelemetry.StartClient(request);
        _gate = link.Gate;

        // Before sending, so that whoever completes the call finds the registration to end.
        _cancellation = request.CancellationToken.UnsafeRegister(
            static (state, token) => ((PendingCall)state!).Abort(new OperationCanceledException(token)),
            this
        );
        try
        {
            link.SendCall(ref message, request.Destination, request.IsUpkeep ? SendMode.Urgent : SendMode.Fail, this);
        }
        catch (Exception error)
        {
            // If somebody else has taken the call out of the table, they complete it.
            if (_table?.TryRemove(this) != false)
            {
                _cancellation.Dispose();
                _telemetry?.Stop(error);
                throw;
            }
        }

        // The token may have fired while the call was not yet in its table.
        if (request.CancellationToken.IsCancellationRequested)
        {
            Abort(new OperationCanceledException(request.CancellationToken));
        }
    }

    public bool TryRegister(CallTable table, long key)
    {
        Key = key;
        bool added = table.TryAdd(this);
        _table = added ? table : null;
        return added;
    }

    /// <summary>Whether the reply comes from the bus, or from whom the call went to, as far as that is known.</summary>
    public bool Accepts(Frame reply)
    {
        // Once the name has changed hands, the call may have reached any of its owners.
        string? expected =
            _request.Destination is not { } destination ? StandardNames.Bus
            : StandardNames.IsFixed(destination) ? destination
            : _followed?.Current == _ownershipAtSend ? _ownershipAtSend?.Owner
            : null;

        // Only a bus can send a message that has no sender.
        return !_isOnBus
            || expected is null
            || reply.Has(HeaderField.Sender, expected)
            || reply.Has(HeaderField.Sender, StandardNames.Bus)
            || reply[HeaderField.Sender].IsEmpty;
    }

    public void Complete(Frame reply)
    {
        try
        {
            _request.Observer?.Invoke(reply);
            reply.Retain();
            _reply = reply;
        }
        catch (Exception error)
        {
            _failure = error;
        }

        Wake();
    }

    public void Fail(Exception error)
    {
        _failure = error;
        Wake();
    }

    /// <summary>Fails a call for which nobody will wait any longer, once it has been taken out of its table.</summary>
    public void Abandon(Exception error)
    {
        _gate?.OnAbandoned(Key);
        Fail(error);
    }

    /// <summary>Call it once the call has been taken out of its table.</summary>
    public DBusException TimedOut()
    {
        string call = $"{_request.Name} on {_request.Path}";
        long milliseconds = (long)_timeout.TotalMilliseconds;
        string message =
            Key < 0
                ? $"{call} was never sent to {_request.Destination}: it waited {milliseconds} ms for its turn. {_gate!.DescribeSlots()}"
                : $"{_request.Destination ?? "The peer"} did not answer {call} within {milliseconds} ms.";
        return new DBusException(DBusErrors.NoReply, message, new TimeoutException()) { NoReplyReason = DBusNoReplyReason.TimedOut };
    }

    /// <summary>Runs on the reader, a timer or a cancelling thread, so it must not run user code.</summary>
    protected abstract void Wake();

    /// <summary>Decodes the outcome, which can run user code, such as constructors and converters.</summary>
    protected Exception? Finish<T>(ReadValue<T>? read, out T result)
    {
        // Unregister here, since the result may never be taken, and a long-lived token would keep the call alive.
        _cancellation.Dispose();
        result = default!;
        Exception? failure = _failure;
        try
        {
            if (failure is null && _request.ReplyReader is { } special && special.Takes(_reply!))
            {
                result = special.TryOpen(_reply!, out DBusReader reader) ? reader.ReadAll(read!) : default!;
            }
            else if ((failure ??= CheckReply(_reply!)) is null)
            {
                result = read is null ? (T)_request.Convert!(_reply!) : _reply!.Read(read, out _);
            }
        }
        catch (Exception error)
        {
            failure = error;
        }

        _telemetry?.Stop(failure, _reply?.Type == DBusMessageType.Error ? _reply.Text(HeaderField.ErrorName) : null);
        _reply?.Release();
        _reply = null;
        return failure;
    }

    /// <summary>Lets go of everything, once the result has been taken.</summary>
    protected void Reset()
    {
        _cancellation = default;
        _request = default;
        _table = null;
        _gate = null;
        _telemetry = null;
        _followed = null;
        _ownershipAtSend = null;
        _failure = null;
    }

    private void Abort(Exception error)
    {
        if (_table?.TryRemove(this) == true)
        {
            Abandon(error);
        }
    }

    private Exception? CheckReply(Frame reply)
    {
        if (reply.Type == DBusMessageType.Error)
        {
            return ErrorReply.ToException(reply, _request.Errors);
        }

        return _request.ReplySignature is not { } expected || reply.Has(HeaderField.Signature, expected)
            ? null
            : new DBusException(
                DBusErrors.InvalidSignature,
                $"The reply to {_request.Name} has the signature '{reply.Signature}', but '{expected}' was expected."
            );
    }
}
