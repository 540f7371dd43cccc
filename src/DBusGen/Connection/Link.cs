using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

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
        Turns = connection.IsBus ? new CallTurns(Sender, Calls, connection.Errors, connection.Options.MaxQueuedBytes) : null;
        Pump = new ReadPump(this, _transport, handshake.Assembler, connection.Options.RunInline);
        Watchdog.AddLink();
    }

    public DBusConnection Connection { get; }

    public SendQueue Sender { get; }

    public CallTable Calls { get; } = new();

    /// <summary>Null peer-to-peer, where nothing limits pending calls.</summary>
    public CallTurns? Turns { get; }

    public ReadPump Pump { get; }

    public CredentialLookup Credentials { get; }

    public CallerTokens Callers =>
        field
        ?? Interlocked.CompareExchange(ref field, new CallerTokens(Connection.Subscriptions, Connection.Errors, Closing), null)
        ?? field;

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
    public uint Send(ref OutgoingMessage message, SendMode mode)
    {
        MakeWay(mode);
        return Sender.Send(ref message, mode);
    }

    /// <summary>Sends a method call, which may have to wait its turn.</summary>
    /// <param name="message">The call.</param>
    /// <param name="destination">Whom it goes to.</param>
    /// <param name="mode">What to do if the send queue is filling up.</param>
    /// <param name="call">What awaits the reply, or null if none is wanted.</param>
    public void SendCall(ref OutgoingMessage message, string? destination, SendMode mode, PendingCall? call)
    {
        MakeWay(mode);
        if (TakesTurns(destination))
        {
            Turns.Send(ref message, destination, mode, call);
        }
        else
        {
            Sender.Send(ref message, mode, call);
        }
    }

    public uint Send(DBusMessage message, SendMode mode)
    {
        OutgoingMessage outgoing = message.Encode(message.Flags);
        try
        {
            MakeWay(mode);
            return message.Type == DBusMessageType.MethodCall && TakesTurns(message.Destination)
                ? Turns.SendNow(
                    ref outgoing,
                    message.Destination,
                    mode,
                    wantsReply: (message.Flags & DBusMessageFlags.NoReplyExpected) == 0
                )
                : Sender.Send(ref outgoing, mode);
        }
        finally
        {
            outgoing.Dispose();
        }
    }

    /// <summary>Completes once the calls that are waiting their turn have been queued: all of them, or those to one name.</summary>
    public Task WhenCallsSent(string? destination = null) => Turns?.WhenSent(destination) ?? Task.CompletedTask;

    /// <summary>Completes once everything so far has been handed to the transport.</summary>
    public Task FlushAsync(CancellationToken cancellationToken)
    {
        Connection.Intake.Dispatcher?.FlushChanges();
        Task callsSent = WhenCallsSent();
        return callsSent.IsCompleted ? Sender.FlushAsync(cancellationToken) : FlushAfterAsync(callsSent, cancellationToken);
    }

    /// <summary>Blocks for a flush, and returns whether it finished in time.</summary>
    public bool TryFlush(TimeSpan timeout)
    {
        long started = Stopwatch.GetTimestamp();

        // An inline reader would wait for replies that only it can read.
        bool callsSent = WhenCallsSent().Wait(ReadPump.IsInlineReader ? TimeSpan.Zero : timeout);
        return Sender.TryFlush(timeout - Stopwatch.GetElapsedTime(started)) && callsSent;
    }

    /// <summary>A queued message was given up. Whoever waits for it is told, here or at the other end; otherwise it is reported.</summary>
    public void OnUnsent(Frame message, DBusException cause)
    {
        if (message.Type == DBusMessageType.MethodCall)
        {
            Turns?.OnUnsent(message.Serial);
        }

        if (message.Type != DBusMessageType.MethodCall || !Calls.Fail(message.Serial, cause))
        {
            Connection.Errors.Report($"{message.Describe()} was not sent.", cause);
        }

        if (message.Type is DBusMessageType.MethodReturn or DBusMessageType.Error)
        {
            ErrorReply.TrySendInPlaceOf(this, message, cause);
        }

        message.Release();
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
                DeliverReply(frame);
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
        Turns?.Close(cause);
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

    public SafeHandle? OpenPeerProcess() => _transport.OpenPeerProcess();

    [MemberNotNullWhen(true, nameof(Turns))]
    private bool TakesTurns([NotNullWhen(true)] string? destination) => Turns is not null && destination is not (null or StandardNames.Bus);

    /// <summary>Waits for room if the mode says so, and sends the property changes that no message may overtake.</summary>
    private void MakeWay(SendMode mode)
    {
        if (mode == SendMode.Wait)
        {
            Sender.WaitForRoom();
        }
        else if (mode == SendMode.Reply)
        {
            Sender.WaitForRoomToReply();
        }

        ICallDispatcher? dispatcher = Connection.Intake.Dispatcher;
        if (mode is not (SendMode.Fail or SendMode.Urgent))
        {
            dispatcher?.FlushChanges();
        }
        else if (dispatcher?.TryFlushChanges() == false && mode == SendMode.Fail)
        {
            throw Sender.Full();
        }
    }

    private async Task FlushAfterAsync(Task callsSent, CancellationToken cancellationToken)
    {
        await callsSent.WaitAsync(cancellationToken).ConfigureAwait(false);
        Sender.ThrowIfFailed();
        await Sender.FlushAsync(cancellationToken).ConfigureAwait(false);
    }

    private void DeliverReply(Frame reply)
    {
        if (Turns?.TryTake(reply) != true && Calls.Deliver(reply) is { } doubted)
        {
            Connection.Subscriptions.CheckOwner(doubted, reply);
        }
    }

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
