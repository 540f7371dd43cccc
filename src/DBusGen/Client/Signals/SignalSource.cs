using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Subscribes to one signal of an object, or of the objects below a root. It is not generic, so its code exists once.</summary>
internal readonly struct SignalSource(RemoteObject remote, SignalDescriptor signal)
{
    private string Subject => $"{signal.Interface}.{signal.Name}";

    public Task<DBusSubscription> SubscribeAsync(
        ObjectPath? root,
        Func<Frame, Task> callback,
        DBusSubscriptionOptions? options,
        CancellationToken cancellationToken
    )
    {
        Subscriber subscriber = CreateSubscriber(root, callback, options);
        return remote.Connection.Subscriptions.AttachAsync(new DBusSubscription(subscriber.Mailbox!), subscriber, cancellationToken);
    }

    public Task<DBusSubscription<T>> StreamAsync<T>(
        ObjectPath? root,
        Func<Frame, T> decode,
        DBusSubscriptionOptions? options,
        CancellationToken cancellationToken
    )
    {
        string signature = signal.Signature;
        var mailbox = new StreamMailbox(remote.Connection.Context, Subject, options);
        var subscription = new DBusSubscription<T>(mailbox, item => decode(Check(item, signature)));
        return remote.Connection.Subscriptions.AttachAsync(subscription, Subscribe(root, mailbox), cancellationToken);
    }

    public Subscriber CreateSubscriber(ObjectPath? root, Func<Frame, Task> callback, DBusSubscriptionOptions? options)
    {
        string signature = signal.Signature;
        return Subscribe(root, new CallbackMailbox(remote.Connection.Context, Subject, options, item => callback(Check(item, signature))));
    }

    /// <summary>
    /// Whether the subscriber is told each signal's sender. That needs a bus, since a peer can put any name in the sender field.
    /// </summary>
    public bool TellsSender(DBusSubscriptionOptions? options) => options is { AnySender: true } && remote.Connection.IsBus;

    private static Frame Check(object item, string signature)
    {
        var frame = (Frame)item;
        frame.RequireSignature(signature);
        return frame;
    }

    private Subscriber Subscribe(ObjectPath? root, Mailbox mailbox)
    {
        DBusMatchRule rule = root is { } top ? remote.TreeRuleFor(signal, top) : remote.RuleFor(signal);
        var subscriber = new Subscriber(mailbox.Options.AnySender ? rule with { Sender = null } : rule, mailbox)
        {
            Signature = signal.IsOverloaded ? signal.Signature : null,
        };
        if (remote.EarlySignals?.TryHold(subscriber) != true)
        {
            remote.Connection.Subscriptions.EndWithOwnerIfAsked(mailbox, remote.Destination);
        }

        return subscriber;
    }
}
