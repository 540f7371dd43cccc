using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>A call that awaits its reply. Whoever removes it from its table completes it, so that happens once.</summary>
internal abstract class PendingCall
{
    private CallRequest _request;
    private CallTable? _table;
    private CancellationTokenRegistration _cancellation;
    private CallTelemetry? _telemetry;
    private NameTracker? _tracker;
    private NameTracker.Ownership? _ownershipAtSend;
    private bool _isOnBus;
    private Frame? _reply;
    private Exception? _failure;

    public uint Serial { get; private set; }

    /// <summary>In the milliseconds of <see cref="Environment.TickCount64"/>.</summary>
    public long Deadline { get; private set; }

    public bool EndsSending => _request.EndsSending;

    protected TimeSpan Timeout { get; private set; }

    /// <summary>Sends the call. A failure to do so is thrown; the call is then not pending.</summary>
    public void Start(Link link, ref OutgoingMessage message, in CallRequest request)
    {
        request.CancellationToken.ThrowIfCancellationRequested();
        _request = request;
        Timeout = request.Timeout ?? link.Connection.Options.CallTimeout;
        Deadline = Timeout < TimeSpan.Zero ? long.MaxValue : Environment.TickCount64 + (long)Math.Ceiling(Timeout.TotalMilliseconds);
        _isOnBus = link.Connection.IsBus;
        _tracker = link.Connection.Subscriptions.FindTracker(request.Destination);
        _ownershipAtSend = _tracker?.Current;
        _telemetry = CallTelemetry.StartClient(request);
        try
        {
            link.Send(ref message, SendMode.Fail, this);
        }
        catch (Exception error)
        {
            // If somebody else has taken the call out of the table, they complete it.
            if (_table?.TryRemove(this) != false)
            {
                _telemetry?.Stop(error);
                throw;
            }
        }

        _cancellation = request.CancellationToken.UnsafeRegister(
            static (state, token) => ((PendingCall)state!).Abort(new OperationCanceledException(token)),
            this
        );
    }

    public bool TryRegister(CallTable table, uint serial)
    {
        Serial = serial;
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
            : _tracker?.Current == _ownershipAtSend ? _ownershipAtSend?.Owner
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

    public DBusException TimedOut() =>
        new(
            DBusErrors.NoReply,
            $"{_request.Destination ?? "The peer"} did not answer {_request.Name} on {_request.Path} within {(long)Timeout.TotalMilliseconds} ms.",
            new TimeoutException()
        );

    /// <summary>Runs on the reader, a timer or a cancelling thread, so it must not run user code.</summary>
    protected abstract void Wake();

    protected void Abort(Exception error)
    {
        if (_table!.TryRemove(this))
        {
            Fail(error);
        }
    }

    /// <summary>Decodes the outcome, which can run user code, such as constructors and converters.</summary>
    protected Exception? Finish<T>(ReadValue<T>? read, out T result)
    {
        result = default!;
        Exception? failure = _failure;
        try
        {
            if ((failure ??= CheckReply(_reply!)) is null)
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
        _cancellation.Dispose();
        (_cancellation, _request, _table, _telemetry, _tracker, _ownershipAtSend, _failure) = (
            default,
            default,
            null,
            null,
            null,
            null,
            null
        );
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
