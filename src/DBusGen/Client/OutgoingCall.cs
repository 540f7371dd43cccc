using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: a call being written. Finish it in one way, and dispose it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct OutgoingCall
{
    private readonly Link _link;
    private readonly CallRequest _request;
    private OutgoingMessage _message;

    internal OutgoingCall(Link link, OutgoingMessage message, scoped in CallRequest request)
    {
        _link = link;
        _message = message;
        _request = request;
    }

    /// <summary>Takes the arguments.</summary>
    public readonly DBusWriter Writer => _message.Writer;

    /// <summary>Sends the call and awaits its result.</summary>
    public ValueTask<T> CallAsync<T>(ReadValue<T> read) => AsyncCall<T>.Send(_link, ref _message, _request, read).Result;

    /// <summary>Sends the call and awaits its empty reply.</summary>
    public ValueTask CallAsync() => AsyncCall<object?>.Send(_link, ref _message, _request, StandardShapes.ReadNothing).Completion;

    /// <summary>Sends the call and blocks for its result.</summary>
    public T Call<T>(ReadValue<T> read) => BlockingCall.Send(_link, ref _message, _request, read);

    /// <summary>Sends the call and blocks for its empty reply.</summary>
    public void Call() => Call(StandardShapes.ReadNothing);

    /// <summary>Sends the call with no reply wanted, then waits while the peer is far behind.</summary>
    public ValueTask SendAsync()
    {
        try
        {
            Send(SendMode.Fail);
            return _link.Sender.IsCongested ? new ValueTask(PaceAsync(_link.Sender, _request.CancellationToken)) : default;
        }
        catch (OperationCanceledException)
        {
            return ValueTask.FromCanceled(_request.CancellationToken);
        }
        catch (DBusException error)
        {
            return ValueTask.FromException(error);
        }
    }

    /// <summary>Sends the call with no reply wanted, blocking while the peer is far behind.</summary>
    public void Send() => Send(SendMode.Wait);

    /// <summary>Gives the buffer back.</summary>
    public void Dispose() => _message.Dispose();

    private static async Task PaceAsync(SendQueue sender, CancellationToken cancellationToken)
    {
        try
        {
            await sender.WaitForRoomAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException) when (sender.Failure is null)
        {
            // The call is queued, and goes out when the bus reads again. Later ones fail once the queue is full.
        }
    }

    private void Send(SendMode mode)
    {
        _request.CancellationToken.ThrowIfCancellationRequested();
        _message.AddFlags(DBusMessageFlags.NoReplyExpected);
        CallTelemetry? telemetry = CallTelemetry.StartClient(_request);
        try
        {
            _link.SendCall(ref _message, _request.Destination, mode, null);
        }
        catch (Exception error)
        {
            telemetry?.Stop(error);
            throw;
        }

        telemetry?.Stop(null);
    }
}
