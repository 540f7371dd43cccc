using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>One authenticated transport with its queues and calls. A connection that reconnects goes through several.</summary>
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "The token source has no timer, and handlers use its token after the link is gone."
)]
internal sealed class Link : IReadTarget, ICallChannel, ICallOrigin
{
    // With this many later messages sent, a reply has already taken several times as long as a delayed read would add.
    private const int DeepPipeline = 32;

    private readonly Transport _transport;
    private readonly CallIntake _intake;
    private readonly SubscriptionRegistry _subscriptions;
    private readonly OwnedNames _names;
    private readonly CallerTokens _callers;
    private readonly BacklogGauge? _backlog;
    private readonly Action<Link, Exception> _onLost;
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _isClosed;
    private uint _serialAtLastMessage;

    public Link(
        Handshake handshake,
        ConnectionContext context,
        CallIntake intake,
        SubscriptionRegistry subscriptions,
        OwnedNames names,
        Action<Link, Exception> onLost
    )
    {
        _transport = handshake.Transport;
        _intake = intake;
        _subscriptions = subscriptions;
        _names = names;
        _onLost = onLost;
        Context = context;
        Calls = new CallTable(context.Clock.IsReal ? Watchdog.Clock : context.Clock);
        ServerGuid = handshake.ServerGuid;
        PassesHandles = handshake.PassesHandles;
        Credentials = new CredentialLookup(this, handshake.Peer, OpenPeerProcess);
        _callers = new CallerTokens(subscriptions, context.Errors, _closing.Token);
        Pump = new ReadPump(this, _transport, handshake.Assembler, context.Backpressure, context.Options);
        Sender = new SendQueue(_transport, PassesHandles, context.Options, Calls, context.Backpressure, Pump.ShouldCoalesce, OnUnsent);
        if (context.IsBus)
        {
            var probe = new BusProbe(Sender, this);
            Gate = new CallGate(context, Sender, Calls, probe);
            _backlog = new BacklogGauge(probe, context.Options.BusQueueBytes);
        }

        Watchdog.AddLink();
    }

    public ConnectionContext Context { get; }

    public SendQueue Sender { get; }

    public CallTable Calls { get; }

    /// <summary>Null peer-to-peer, where nothing limits pending calls.</summary>
    public CallGate? Gate { get; }

    public ReadPump Pump { get; }

    public CredentialLookup Credentials { get; }

    public string ServerGuid { get; }

    public bool PassesHandles { get; }

    public string? UniqueName { get; private set; }

    /// <summary>Once set, it takes every message.</summary>
    public Mailbox? Monitor { get; set; }

    public bool IsClosed => Volatile.Read(ref _isClosed) != 0;

    public Task Closed => _closed.Task;

    public CancellationToken Closing => _closing.Token;

    public Exception? SendFailure => Sender.Failure;

    ICallGate? ICallChannel.Gate => Gate;

    object ICallerDirectory.Connection => Context.Owner;

    bool IReadTarget.MustRead => Sender.IsCongested || Sender.Failure is not null || Calls.Count > 0;

    int IReadTarget.PendingCallCount => Calls.Count;

    /// <summary>Asks the bus for our unique name. The question is sent before this returns, and must be the first message.</summary>
    public Task HelloAsync(CancellationToken cancellationToken) =>
        Context.IsBus ? BusCalls.HelloAsync(this, reply => UniqueName = BusCalls.ReadName(reply), cancellationToken) : Task.CompletedTask;

    public uint Send(ref OutgoingMessage message, SendMode mode)
    {
        MakeWay(mode);
        return Sender.Send(ref message, mode);
    }

    public void SendCall(ref OutgoingMessage message, string? destination, SendMode mode, PendingCall? call)
    {
        MakeWay(mode);
        if (PassesGate(destination))
        {
            Gate.Send(ref message, destination, mode, call);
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
            return message.Type == DBusMessageType.MethodCall && PassesGate(message.Destination)
                ? Gate.SendNow(ref outgoing, message.Destination, mode, wantsReply: (message.Flags & DBusMessageFlags.NoReplyExpected) == 0)
                : Sender.Send(ref outgoing, mode);
        }
        finally
        {
            outgoing.Dispose();
        }
    }

    /// <summary>Completes once the calls that wait for a slot have been queued: all of them, or those to one name.</summary>
    public Task WhenCallsSent(string? destination = null) => Gate?.WhenSent(destination) ?? Task.CompletedTask;

    /// <summary>Completes once everything so far has been handed to the transport.</summary>
    public Task FlushAsync(CancellationToken cancellationToken)
    {
        _intake.Dispatcher?.FlushChanges();
        Task callsSent = WhenCallsSent();
        return callsSent.IsCompleted ? Sender.FlushAsync(cancellationToken) : FlushAfterAsync(callsSent, cancellationToken);
    }

    /// <summary>Blocks for a flush, and returns whether it finished before the real time ran out or the token fired.</summary>
    public bool TryFlush(TimeSpan timeout, CancellationToken cancellationToken)
    {
        long deadline = Clock.Real.After(timeout);
        try
        {
            // Waiting calls are sent as replies free their slots. An inline reader must not wait for that, since only it can read those
            // replies.
            bool callsSent = WhenCallsSent().Wait(ReadPump.IsInlineReader ? TimeSpan.Zero : timeout, cancellationToken);
            return Sender.TryFlush(deadline, cancellationToken) && callsSent;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }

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

        OnBacklog(_backlog?.OnMessage(frame.Weight, frame.Type == DBusMessageType.Signal));
        _subscriptions.Deliver(frame);
        switch (frame.Type)
        {
            case DBusMessageType.MethodCall when IsForUs(frame) && !IsOfTrial(frame):
                _intake.Receive(this, frame);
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
        Gate?.Close(cause);
        _transport.Dispose();
        Pump.Stop();
        Watchdog.RemoveLink();
        Context.Backpressure.Nudge();
        try
        {
            _onLost(this, cause);
        }
        catch (Exception error)
        {
            // This is often a reader's last act: the calls must still be failed, and the process must live.
            Context.Errors.Report("Closing the connection failed.", error);
        }

        Calls.Close(cause);
        Context.Errors.Observe(_closing.CancelAsync(), "A cancellation callback threw.");
        _closed.SetResult();
    }

    public bool BeginGracefulClose() => _transport.BeginGracefulClose();

    IFollowedName? ICallChannel.FindFollowed(string? name) => _subscriptions.FindTracker(name);

    CancellationToken ICallerDirectory.WhenGone(string? caller) => caller is null ? Closing : _callers.Of(caller);

    ValueTask<DBusCredentials> ICallerDirectory.GetCredentialsAsync(string? caller, CancellationToken cancellationToken) =>
        Credentials.OfCallerAsync(caller, cancellationToken);

    Task<SafeHandle?> ICallerDirectory.OpenProcessAsync(string? caller, CancellationToken cancellationToken) =>
        Credentials.OpenCallerProcessAsync(caller, cancellationToken);

    void ICallOrigin.WaitForRoomToReply() => Sender.WaitForRoomToReply();

    bool IReadTarget.IsOfStream(Frame frame)
    {
        // If we answer signals, their sender may be waiting for that before it sends more.
        uint lastSerial = Sender.LastSerial;
        bool hasSent = lastSerial != _serialAtLastMessage;
        _serialAtLastMessage = lastSerial;
        return frame.Type == DBusMessageType.Signal
            ? !hasSent
            : frame.Type == DBusMessageType.MethodReturn && lastSerial - frame.ReplySerial >= DeepPipeline;
    }

    void IReadTarget.FlushCoalesced() => Sender.FlushCoalesced();

    void IReadTarget.OnContinuationThrew(Exception error) => Context.Errors.Report("A continuation threw.", error);

    public SafeHandle? OpenPeerProcess()
    {
        Sender.ThrowIfFailed();
        return _transport.OpenPeerProcess();
    }

    /// <summary>A queued message was given up. Whoever waits for it is told, here or at the other end; otherwise it is reported.</summary>
    private void OnUnsent(Frame message, DBusException cause)
    {
        if (message.Type == DBusMessageType.MethodCall)
        {
            Gate?.OnUnsent(message.Serial);
        }

        if (message.Type != DBusMessageType.MethodCall || !Calls.Fail(message.Serial, cause))
        {
            Context.Errors.Report($"{message.Describe()} was not sent.", cause);
        }

        if (message.Type is DBusMessageType.MethodReturn or DBusMessageType.Error)
        {
            ErrorReply.TrySendInPlaceOf(this, message, cause);
        }

        message.Release();
    }

    [MemberNotNullWhen(true, nameof(Gate))]
    private bool PassesGate([NotNullWhen(true)] string? destination) => Gate is not null && destination is not (null or StandardNames.Bus);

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

        ICallDispatcher? dispatcher = _intake.Dispatcher;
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

    private void OnBacklog(Backlog? news)
    {
        if (news == Backlog.Overflowed)
        {
            Gate!.OnQueueOverflowed();
            _subscriptions.OnOverflow();
        }
        else if (news == Backlog.CaughtUp && Context.Backpressure.TakePause())
        {
            // A bus may be configured to queue little. We caused this backlog ourselves, so a needless reload is not another party's doing.
            _subscriptions.Recheck("pause");
        }
    }

    private void DeliverReply(Frame reply)
    {
        if (reply.Has(HeaderField.Sender, StandardNames.Bus))
        {
            OnBacklog(_backlog?.OnAnswer(reply.ReplySerial));
        }

        if (Gate?.TryTakeReply(reply) != true && Calls.Deliver(reply) is { } doubted)
        {
            _subscriptions.CheckOwner(doubted, reply, DeliverVouchedReply);
        }
    }

    private bool IsOfTrial(Frame call) => UniqueName is { } self && call.Has(HeaderField.Sender, self) && Gate!.TryTakeOwnCall(call);

    private void DeliverVouchedReply(Frame reply) => Calls.Deliver(reply);

    /// <summary>An eavesdropping rule also brings other connections' calls and replies, which are not ours to act on.</summary>
    private bool IsForUs(Frame frame) =>
        UniqueName is not { } name
        || frame[HeaderField.Destination] switch
        {
            [] => frame.Type != DBusMessageType.MethodCall || !_subscriptions.IsEavesdropping,
            [(byte)':', ..] => frame.Has(HeaderField.Destination, name),
            _ => !_subscriptions.IsEavesdropping || _names.Owns(frame.Text(HeaderField.Destination)!),
        };
}
