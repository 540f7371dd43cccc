using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the kind of callback.")]
public sealed partial class DBusConnection
{
    private static readonly DBusSubscriptionOptions PauseWhenFull = new() { Overflow = DBusOverflow.Wait };

    /// <summary>Calls a method and returns its reply, which the caller disposes if it can carry descriptors.</summary>
    /// <exception cref="DBusException">The reply is an error, the call timed out, or the connection was lost.</exception>
    public Task<DBusMessage> CallAsync(DBusMessage message, DBusCallContext call = default)
    {
        OutgoingMessage outgoing = EncodeCall(message, call, out CallRequest request);
        try
        {
            return AsyncCall<DBusMessage>.Send(_link, ref outgoing, request, null).Result.AsTask();
        }
        finally
        {
            outgoing.Dispose();
        }
    }

    /// <summary>Calls a method and blocks until its reply.</summary>
    /// <exception cref="DBusException">The reply is an error, the call timed out, or the connection was lost.</exception>
    public DBusMessage Call(DBusMessage message, DBusCallContext call = default)
    {
        OutgoingMessage outgoing = EncodeCall(message, call, out CallRequest request);
        try
        {
            return BlockingCall.Send<DBusMessage>(_link, ref outgoing, request, null);
        }
        finally
        {
            outgoing.Dispose();
        }
    }

    /// <summary>
    /// Queues a message as it stands and returns its serial, blocking while the peer is far behind.
    /// For a call that wants no reply, set <see cref="DBusMessageFlags.NoReplyExpected"/>.
    /// </summary>
    public uint Send(DBusMessage message)
    {
        if (WhenEarlierCallsSent(message) is { IsCompleted: false } earlier && !ReadPump.IsInlineReader)
        {
            ReadPump.PrepareToBlock();
            if (!Context.Clock.WaitForAny(Options.SendTimeout, earlier))
            {
                throw StillInLine();
            }
        }

        return Send(message, SendMode.Wait);
    }

    /// <summary>Like <see cref="Send(DBusMessage)"/>, but awaits room instead of blocking.</summary>
    public async ValueTask<uint> SendAsync(DBusMessage message, CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        try
        {
            await WhenEarlierCallsSent(message).WaitAsync(Options.SendTimeout, TimeProvider, cancellationToken).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            throw StillInLine();
        }

        if (_link.Sender.IsCongested)
        {
            await _link.Sender.WaitForRoomAsync(cancellationToken).ConfigureAwait(false);
        }

        return Send(message, SendMode.Fail);
    }

    /// <summary>
    /// Waits until everything queued so far has been handed to the transport, property changes and calls that wait their turn included.
    /// </summary>
    public Task FlushAsync(CancellationToken cancellationToken = default) => _link.FlushAsync(cancellationToken);

    /// <summary>Calls back with each message that matches. Once this completes, the bus has the rule and nothing later is missed.</summary>
    /// <param name="rule">The messages wanted.</param>
    /// <param name="callback">Gets each message, which is disposed when it has finished.</param>
    /// <param name="options">How to queue and deliver.</param>
    /// <param name="cancellationToken">Cancels subscribing, not the subscription.</param>
    public Task<DBusSubscription> SubscribeAsync(
        DBusMatchRule rule,
        Action<DBusMessage> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => SubscribeAsync(rule, CallbackMailbox.Plain(callback), options, cancellationToken);

    /// <inheritdoc cref="SubscribeAsync(DBusMatchRule, Action{DBusMessage}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> SubscribeAsync(
        DBusMatchRule rule,
        Func<DBusMessage, Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        var mailbox = new CallbackMailbox(Context, $"the rule {rule}", options, async item =>
        {
            using DBusMessage message = ToMessage(item);
            await callback(message).ConfigureAwait(false);
        });
        return AttachAsync(new DBusSubscription(mailbox), new Subscriber(rule, mailbox), cancellationToken);
    }

    /// <summary>Streams the messages that match. Once this completes, the bus has the rule and nothing later is missed.</summary>
    public Task<DBusSubscription<DBusMessage>> SubscribeAsync(
        DBusMatchRule rule,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        var mailbox = new StreamMailbox(Context, $"the rule {rule}", options);
        return AttachAsync(new DBusSubscription<DBusMessage>(mailbox, ToMessage), new Subscriber(rule, mailbox), cancellationToken);
    }

    /// <inheritdoc cref="SubscribeAsync(DBusMatchRule, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<DBusMessage>> SubscribeAsync(DBusMatchRule rule, DBusSubscriptionOptions? options) =>
        SubscribeAsync(rule, options, CancellationToken.None);

    /// <summary>
    /// Streams a copy of every message that arrives from now on, without asking the bus for any. Calls are still answered as usual.
    /// By default it pauses reading instead of dropping: see <see cref="DBusOverflow.Wait"/>.
    /// </summary>
    public DBusSubscription<DBusMessage> ReceiveAll(DBusSubscriptionOptions? options = null)
    {
        ThrowIfDisposed();
        var mailbox = new StreamMailbox(Context, "all messages", options ?? PauseWhenFull);
        Subscriptions.Add(new Subscriber(new DBusMatchRule(), mailbox) { IsLocal = true });
        return new DBusSubscription<DBusMessage>(mailbox, ToMessage);
    }

    /// <summary>
    /// Turns this connection, for good, into a monitor of the bus's traffic. It gives up its names and can no longer send.
    /// </summary>
    /// <param name="rules">The messages wanted; none means all.</param>
    /// <param name="options">How to queue. By default, reading pauses when the queue is full.</param>
    /// <param name="cancellationToken">Ends the wait; the bus may still make the connection a monitor.</param>
    public async Task<DBusSubscription<DBusMessage>> BecomeMonitorAsync(
        IEnumerable<DBusMatchRule>? rules = null,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        Link link = RequireBus();
        var mailbox = new StreamMailbox(Context, "monitored messages", options ?? PauseWhenFull);
        List<string> texts = [];
        foreach (DBusMatchRule rule in rules ?? [])
        {
            texts.Add(rule.ToString());
        }

        cancellationToken.ThrowIfCancellationRequested();
        await BusCalls
            .BecomeMonitorAsync(link, texts, reply =>
            {
                link.Monitor = reply.Type == DBusMessageType.MethodReturn ? mailbox : null;
                link.Sender.IsSilenced = link.Monitor is not null;
            })
            .WaitAsync(cancellationToken)
            .ConfigureAwait(false);
        return new DBusSubscription<DBusMessage>(mailbox, ToMessage);
    }

    private static DBusMessage ToMessage(object frame) => DBusMessage.FromFrame((Frame)frame);

    private Task<T> AttachAsync<T>(T subscription, Subscriber subscriber, CancellationToken cancellationToken)
        where T : IDisposable
    {
        Subscriptions.EndWithOwnerIfAsked(subscriber.Mailbox!, subscriber.Rule.Sender);
        return Subscriptions.AttachAsync(subscription, subscriber, cancellationToken);
    }

    /// <summary>A call must not overtake those that wait in its line, and it has no serial to return until it is sent.</summary>
    private Task WhenEarlierCallsSent(DBusMessage message)
    {
        ArgumentNullException.ThrowIfNull(message);
        return message is { Type: DBusMessageType.MethodCall, Destination: { } destination }
            ? _link.WhenCallsSent(destination)
            : Task.CompletedTask;
    }

    private DBusException StillInLine() =>
        new(
            DBusErrors.LimitsExceeded,
            $"The call was not sent: earlier ones to its destination are waiting their turn. {_link.Gate!.DescribeSlots()}"
        );

    private uint Send(DBusMessage message, SendMode mode)
    {
        ThrowIfDisposed();
        return _link.Send(message, mode);
    }

    private OutgoingMessage EncodeCall(DBusMessage message, in DBusCallContext call, out CallRequest request)
    {
        ArgumentNullException.ThrowIfNull(message);
        ThrowIfDisposed();
        if (message.Type != DBusMessageType.MethodCall || (message.Flags & DBusMessageFlags.NoReplyExpected) != 0)
        {
            throw new ArgumentException(
                "Only a method call that expects a reply can be called; use Send for other messages.",
                nameof(message)
            );
        }

        OutgoingMessage outgoing = message.Encode(message.Flags | call.OutgoingFlags);
        request = new CallRequest
        {
            Destination = message.Destination,
            Path = message.Path.GetValueOrDefault(),
            Interface = message.Interface,
            Member = message.Member!,
            ReplySignature = null,
            Convert = DBusMessage.FromFrame,
            Timeout = call.Timeout,
            IsReload = call.IsReload,
            CancellationToken = call.CancellationToken,
        };
        return outgoing;
    }
}
