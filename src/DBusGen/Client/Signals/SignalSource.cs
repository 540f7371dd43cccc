using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Subscribes to one signal of an object, or of the objects below a root. It is not generic, so its code exists once.</summary>
internal readonly struct SignalSource(RemoteObject remote, SignalDescriptor signal)
{
    private string Subject => $"{signal.Interface}.{signal.Name}";

    public Task<DBusSubscription> SubscribeAsync(
        ObjectPath? root,
        Action<Frame> callback,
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
        var mailbox = new StreamMailbox(remote.Connection, Subject, options);
        var subscription = new DBusSubscription<T>(mailbox, item => decode(Check(item, signature)));
        return remote.Connection.Subscriptions.AttachAsync(subscription, Subscribe(root, mailbox), cancellationToken);
    }

    public Subscriber CreateSubscriber(ObjectPath? root, Action<Frame> callback, DBusSubscriptionOptions? options)
    {
        string signature = signal.Signature;
        return Subscribe(root, new CallbackMailbox(remote.Connection, Subject, options, item => callback(Check(item, signature))));
    }

    /// <summary>Runs an async callback, reports its failure, and closes what it did not take once it has ended.</summary>
    public async Task FollowAsync(Func<Task> callback, HandleSet? loans)
    {
        try
        {
            await callback().ConfigureAwait(false);
        }
        catch (Exception error)
        {
            remote.Connection.Errors.Report($"The subscription to {Subject} failed on one item.", error);
        }

        loans?.EndLoans();
    }

    private static Frame Check(object item, string signature)
    {
        var frame = (Frame)item;
        frame.RequireSignature(signature);
        return frame;
    }

    private Subscriber Subscribe(ObjectPath? root, Mailbox mailbox) =>
        new(root is { } top ? remote.TreeRuleFor(signal, top) : remote.RuleFor(signal), mailbox)
        {
            Signature = signal.IsOverloaded ? signal.Signature : null,
        };
}
