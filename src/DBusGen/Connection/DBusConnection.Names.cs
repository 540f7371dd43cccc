using System.Runtime.InteropServices;

namespace DBusGen;

public sealed partial class DBusConnection
{
    /// <summary>Raised when this connection becomes the owner of a well-known name.</summary>
    public event EventHandler<string>? NameAcquired;

    /// <summary>Raised when this connection stops owning a well-known name, also by losing the connection.</summary>
    public event EventHandler<string>? NameLost;

    /// <summary>Takes a well-known name. Export your objects first, since calls may arrive at once.</summary>
    /// <exception cref="DBusException">Another connection owns the name, or the bus's policy forbids it.</exception>
    public async Task RequestNameAsync(string name, CancellationToken cancellationToken = default)
    {
        if (
            await RequestNameAsync(name, DBusRequestNameFlags.DoNotQueue, cancellationToken).ConfigureAwait(false)
            == DBusRequestNameReply.Exists
        )
        {
            throw OwnedNames.Taken(name);
        }
    }

    /// <summary>Asks for a well-known name, and returns the bus's answer.</summary>
    public Task<DBusRequestNameReply> RequestNameAsync(
        string name,
        DBusRequestNameFlags flags,
        CancellationToken cancellationToken = default
    ) => Names.RequestAsync(RequireBus(), DBusNames.RequireBusName(name), flags, cancellationToken);

    /// <summary>Gives up a name, or a place in its queue.</summary>
    public Task<DBusReleaseNameReply> ReleaseNameAsync(string name, CancellationToken cancellationToken = default) =>
        Names.ReleaseAsync(RequireBus(), DBusNames.RequireBusName(name), cancellationToken);

    /// <summary>Calls back with the unique name of the current owner, or null if there is none, and again at each change.</summary>
    /// <param name="name">The bus name to watch.</param>
    /// <param name="callback">Gets the owner.</param>
    /// <param name="options">How to queue and deliver.</param>
    /// <param name="cancellationToken">Cancels subscribing, not the subscription.</param>
    public Task<DBusSubscription> WatchNameAsync(
        string name,
        Action<string?> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => WatchNameAsync(name, CallbackMailbox.Plain(callback), options, cancellationToken);

    /// <inheritdoc cref="WatchNameAsync(string, Action{string?}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> WatchNameAsync(
        string name,
        Func<string?, Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        var mailbox = new CallbackMailbox(Context, $"the owner of {name}", options, owner => callback(ToOwner(owner)));
        return FollowOwnerAsync(new DBusSubscription(mailbox), mailbox, name, cancellationToken);
    }

    /// <summary>Streams the unique name of the current owner, or null if there is none, and the same at each change.</summary>
    /// <param name="name">The bus name to watch.</param>
    /// <param name="options">How to queue.</param>
    /// <param name="cancellationToken">Cancels subscribing, not the subscription.</param>
    public Task<DBusSubscription<string?>> WatchOwnerAsync(
        string name,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        var mailbox = new StreamMailbox(Context, $"the owner of {name}", options);
        return FollowOwnerAsync(new DBusSubscription<string?>(mailbox, ToOwner), mailbox, name, cancellationToken);
    }

    /// <summary>Waits until a name has an owner, and returns that owner's unique name. It does not start the service.</summary>
    /// <exception cref="DBusException">The connection has ended, or the name is a unique one that has no owner.</exception>
    public async Task<string> WaitForNameAsync(string name, CancellationToken cancellationToken = default)
    {
        using DBusSubscription<string?> owners = await WatchOwnerAsync(name, null, cancellationToken).ConfigureAwait(false);
        while (true)
        {
            if (await owners.ReadAsync(cancellationToken).ConfigureAwait(false) is { } owner)
            {
                return owner;
            }

            if (name.StartsWith(':'))
            {
                throw new DBusException(DBusErrors.NameHasNoOwner, $"{name} is not on the bus, and a unique name never comes back.");
            }
        }
    }

    /// <summary>Asks the bus to activate the service that provides a name. Returns false if it was already running.</summary>
    public async Task<bool> StartServiceAsync(string name, DBusCallContext call = default) =>
        await BusCalls
            .StartServiceByNameAsync(RequireBus(), DBusNames.RequireBusName(name), call.OutgoingFlags, call.Timeout, call.CancellationToken)
            .ConfigureAwait(false) == 1;

    /// <summary>Asks the bus for the user and process behind a name.</summary>
    public Task<DBusCredentials> GetCredentialsAsync(string name, CancellationToken cancellationToken = default) =>
        BusCalls.GetConnectionCredentialsAsync(RequireBus(), DBusNames.RequireBusName(name), cancellationToken);

    /// <summary>
    /// Opens a descriptor (a pidfd) of the process behind a name. Unlike a process id, it can never come to mean another process.
    /// </summary>
    /// <param name="name">The bus name; null for the other end of the socket, as peer-to-peer.</param>
    /// <param name="cancellationToken">Cancels the wait for the bus.</param>
    /// <returns>A handle that the caller disposes, or null if the bus or the kernel does not offer one.</returns>
    public async Task<SafeHandle?> OpenProcessHandleAsync(string? name, CancellationToken cancellationToken = default)
    {
        ThrowIfDisposed();
        if (name is null)
        {
            return _link.OpenPeerProcess();
        }

        return await BusCalls.GetProcessHandleAsync(RequireBus(), DBusNames.RequireBusName(name), cancellationToken).ConfigureAwait(false);
    }

    private static string? ToOwner(object posted) => posted is "" ? null : (string)posted;

    private void RaiseNameChange(string name, bool acquired)
    {
        if ((acquired ? NameAcquired : NameLost) is { } handlers)
        {
            Context.CallbackLane(null).Enqueue(() => Raise(handlers, name));
        }
    }

    /// <summary>Posts each owner of the name, and an empty text for none.</summary>
    private Task<T> FollowOwnerAsync<T>(T subscription, Mailbox mailbox, string name, CancellationToken cancellationToken)
        where T : DBusSubscription
    {
        RequireBus();
        Action<string?> onOwner = owner => mailbox.Post(owner ?? "");
        if (mailbox.Options.EndWhenServiceLeaves)
        {
            onOwner += Departures.Await(name, isOnBus: true, mailbox.Complete);
        }

        var subscriber = new Subscriber(new DBusMatchRule { Sender = DBusNames.RequireBusName(name) }, mailbox)
        {
            Receive = null,
            OwnerChanged = onOwner,
        };
        return Subscriptions.AttachAsync(subscription, subscriber, cancellationToken);
    }

    private Link RequireBus()
    {
        ThrowIfDisposed();
        return IsBus ? _link : throw new InvalidOperationException("This needs a bus, but the connection is peer-to-peer.");
    }
}
