namespace DBusGen;

/// <summary>
/// Something that keeps a part of a service's mirror true, and reads it. Except for the loads, hold the mirror's lock to use it.
/// </summary>
internal abstract class Follower
{
    private Subscriber? _rules;

    protected Follower(RemoteObject remote)
    {
        Remote = remote;
        Mirror = ServiceMirror.Join(remote, this);
    }

    public RemoteObject Remote { get; }

    /// <summary>Completes when the bus has the rules and the owner is known. Nothing that is asked for earlier can be trusted.</summary>
    public Task Subscribed { get; private set; } = Task.CompletedTask;

    public bool HasEnded { get; private set; }

    /// <summary>Whether the mirror lacks something that a load would bring.</summary>
    public abstract bool NeedsLoad { get; }

    /// <summary>What a load does, for a report of its failure.</summary>
    public abstract string LoadDescription { get; }

    /// <summary>Whether its users can ask the service themselves, so that its load may wait for those of others.</summary>
    public virtual bool IsCache => false;

    protected ServiceMirror Mirror { get; }

    protected RankedLock Gate => Remote.Connection.Subscriptions.Gate;

    /// <summary>Asks the service once, and gives the mirror the reply.</summary>
    public abstract Task LoadAsync(DBusCallContext call);

    /// <summary>The service has left, come or been replaced.</summary>
    /// <param name="hasLeft">Whether there was an owner before.</param>
    public virtual void OnOwnerChanged(bool hasLeft) { }

    /// <summary>Stops following. The cause is null if that was asked for.</summary>
    public void End(Exception? cause)
    {
        using (Gate.Enter())
        {
            if (HasEnded)
            {
                return;
            }

            HasEnded = true;
            OnEnded(cause);
            if (_rules is not null)
            {
                Remote.Connection.Subscriptions.Remove(_rules);
            }

            Mirror.Leave(this);
        }
    }

    protected abstract void OnEnded(Exception? cause);

    /// <summary>Asks the bus for these changes of properties, and for news of objects that come and go.</summary>
    protected void Subscribe(DBusMatchRule changes)
    {
        DBusMatchRule objects = ServiceMirror.RuleFor(Remote.Destination, StandardMembers.InterfacesAdded) with { Member = null };
        Subscribe(new Subscriber(changes) { WantedRules = [changes, objects], Ended = End });
    }

    /// <summary>Asks the bus for nothing but changes of the service's owner.</summary>
    protected void SubscribeToOwner() => Subscribe(new Subscriber(new DBusMatchRule { Sender = Remote.Destination }) { Ended = End });

    /// <summary>Loads for a caller who waits, and who gets the failure.</summary>
    /// <param name="call">The caller's timeout, token and flags.</param>
    /// <param name="isLoaded">Runs under the lock.</param>
    protected async Task LoadFirstAsync(DBusCallContext call, Func<bool> isLoaded)
    {
        // A call that starts the service changes the owner, which voids the reply, so retry. After this many attempts, the reloader takes
        // over.
        const int MaxAttempts = 3;

        await Subscribed.WaitAsync(call.CancellationToken).ConfigureAwait(false);
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            await LoadAsync(call).ConfigureAwait(false);
            using (Gate.Enter())
            {
                if (HasEnded || isLoaded() || !Mirror.Loads.HasOwner)
                {
                    return;
                }
            }
        }
    }

    private void Subscribe(Subscriber rules)
    {
        _rules = rules;
        Subscribed = Remote.Connection.Subscriptions.Add(rules);
        if (!HasEnded)
        {
            Mirror.Listen();
        }
    }
}
