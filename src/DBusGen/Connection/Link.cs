using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>One authenticated transport with its queues and calls. A connection that reconnects goes through several.</summary>
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "The token source has no timer, and handlers use its token after the link is gone."
)]
internal sealed class Link
{
    private readonly Transport _transport;
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _isClosed;

    public Link(DBusConnection connection, Handshake handshake)
    {
        (Connection, _transport) = (connection, handshake.Transport);
        (ServerGuid, PassesHandles) = (handshake.ServerGuid, handshake.PassesHandles);
        Credentials = new CredentialLookup(this, handshake.Peer);
        Sender = new SendQueue(this, _transport, connection.Options);
        Pump = new ReadPump(this, _transport, handshake.Assembler, connection.Options.RunInline);
        Watchdog.AddLink();
    }

    public DBusConnection Connection { get; }

    public SendQueue Sender { get; }

    public CallTable Calls { get; } = new();

    public ReadPump Pump { get; }

    public CredentialLookup Credentials { get; }

    public string ServerGuid { get; }

    public bool PassesHandles { get; }

    public string? UniqueName { get; set; }

    /// <summary>Once set, it takes every message.</summary>
    public Mailbox? Monitor { get; set; }

    public bool IsClosed => Volatile.Read(ref _isClosed) != 0;

    public Task Closed => _closed.Task;

    public CancellationToken Closing => _closing.Token;

    /// <summary>Whether we depend on the peer, so that reading must not pause.</summary>
    public bool MustRead => Sender.IsCongested || Sender.Failure is not null || Calls.Count > 0;

    public static DBusException Disconnected(Exception cause) =>
        new(
            DBusErrors.Disconnected,
            cause is ObjectDisposedException ? "The connection was disposed." : $"The connection was lost. {cause.Message}",
            cause
        );

    /// <summary>Sends a message after the property changes that were made before it.</summary>
    public uint Send(ref OutgoingMessage message, SendMode mode, PendingCall? call = null)
    {
        if (mode == SendMode.Wait)
        {
            Sender.WaitForRoom();
        }

        ICallDispatcher? dispatcher = Connection.Intake.Dispatcher;
        if (mode is SendMode.Wait or SendMode.Always)
        {
            dispatcher?.FlushChanges();
        }
        else if (dispatcher?.TryFlushChanges() == false && mode == SendMode.Fail)
        {
            throw Sender.Full();
        }

        return Sender.Send(ref message, mode, call);
    }

    public uint Send(DBusMessage message, SendMode mode)
    {
        OutgoingMessage outgoing = message.Encode(message.Flags);
        try
        {
            return Send(ref outgoing, mode);
        }
        finally
        {
            outgoing.Dispose();
        }
    }

    /// <summary>Runs on the reader, and only queues work: no user code runs here.</summary>
    public void Route(Frame frame)
    {
        if (frame.Handles is not null && !PassesHandles)
        {
            throw new DBusProtocolException(
                "file descriptors arrived although passing them was not agreed",
                MessageHeader.FieldsLengthOffset
            );
        }

        if (IsClosed)
        {
            return;
        }

        if (Monitor is { } monitor)
        {
            monitor.Post(frame);
            return;
        }

        Connection.Subscriptions.Deliver(frame);
        switch (frame.Type)
        {
            case DBusMessageType.MethodCall when IsForUs(frame):
                Connection.Intake.Receive(this, frame);
                break;
            case DBusMessageType.MethodReturn or DBusMessageType.Error when IsForUs(frame):
                Calls.Deliver(frame);
                break;
        }
    }

    /// <summary>Closes the link, from any thread. The first cause counts.</summary>
    public void Lose(Exception cause)
    {
        if (Interlocked.Exchange(ref _isClosed, 1) != 0)
        {
            return;
        }

        // After a failed write the reader only sees an end, which says less than the write's error.
        cause = Sender.Failure ?? cause;
        Sender.Close(cause);
        _transport.Dispose();
        Pump.Stop();
        Watchdog.RemoveLink();
        Connection.Backpressure.Nudge();
        try
        {
            Connection.OnLinkLost(this, cause);
        }
        catch (Exception error)
        {
            // This is often a reader's last act: the calls must still be failed, and the process must live.
            Connection.Errors.Report("Closing the connection failed.", error);
        }

        Calls.Close(cause);
        Connection.Errors.Observe(_closing.CancelAsync(), "A cancellation callback threw.");
        _closed.SetResult();
    }

    public bool BeginGracefulClose() => _transport.BeginGracefulClose();

    /// <summary>An eavesdropping rule also brings other connections' calls and replies, which are not ours to act on.</summary>
    private bool IsForUs(Frame frame) =>
        UniqueName is not { } name
        || frame[HeaderField.Destination] switch
        {
            [] => frame.Type != DBusMessageType.MethodCall || !Connection.Subscriptions.IsEavesdropping,
            [(byte)':', ..] => frame.Has(HeaderField.Destination, name),
            _ => !Connection.Subscriptions.IsEavesdropping || Connection.Names.Owns(frame.Text(HeaderField.Destination)!),
        };
}
