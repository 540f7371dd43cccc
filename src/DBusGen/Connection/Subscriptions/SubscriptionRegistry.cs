namespace DBusGen;

/// <summary>
/// A connection's subscribers. Requests to the bus are sent under its lock, so that they reach it in the order of the changes.
/// The mirrors of remote state share that lock.
/// </summary>
internal sealed partial class SubscriptionRegistry
{
    // A service that does not answer must not keep the connection from counting as restored.
    private static readonly TimeSpan MaxWaitForReloads = TimeSpan.FromSeconds(2);

    private readonly ConnectionContext _context;
    private readonly OwnedNames _ownedNames;
    private readonly Func<ICallChannel> _currentLink;
    private readonly RankedLock _gate = new(LockRank.Subscriptions);
    private readonly HashSet<Subscriber> _subscribers = [];
    private readonly SenderIndex _index;
    private readonly BusMatches _matches;
    private readonly NameTrackers _trackers;
    private readonly OwnerChecks _ownerChecks;
    private readonly Rechecker _rechecker;

    private readonly List<Subscriber> _candidates = [];
    private int _wantingMoreThanSignals;
    private volatile bool _hasEavesdropped;
    private bool _closed;

    public SubscriptionRegistry(ConnectionContext context, OwnedNames ownedNames, Func<ICallChannel> currentLink)
    {
        _context = context;
        _ownedNames = ownedNames;
        _currentLink = currentLink;
        _matches = new BusMatches(currentLink, EndRefused);
        _trackers = new NameTrackers(currentLink, _matches, _gate);
        _ownerChecks = new OwnerChecks(currentLink, _gate);
        _index = new SenderIndex(_trackers, context.IsBus);
        _rechecker = new Rechecker(context.Clock, AskAgainAsync);
    }

    public RankedLock Gate => _gate;

    /// <summary>
    /// Whether an eavesdropping rule was ever added. It stays true, since overheard messages may still arrive after the rule is removed.
    /// </summary>
    public bool IsEavesdropping => _hasEavesdropped;

    public NameTracker? FindTracker(string? name)
    {
        if (name is null || _trackers.Count == 0)
        {
            return null;
        }

        using (_gate.Enter())
        {
            return _trackers.Find(name);
        }
    }

    /// <summary>Adds a subscriber and waits for the bus. If that fails, nothing is left behind.</summary>
    public async Task<T> AttachAsync<T>(T subscription, Subscriber subscriber, CancellationToken cancellationToken)
        where T : IDisposable
    {
        _context.ThrowIfDisposed();
        try
        {
            cancellationToken.ThrowIfCancellationRequested();
            await Add(subscriber).WaitAsync(cancellationToken).ConfigureAwait(false);
            return subscription;
        }
        catch
        {
            subscription.Dispose();
            throw;
        }
    }

    /// <summary>Starts delivering at once. The task completes when the bus has the rule, and the sender's owner is known.</summary>
    public Task Add(Subscriber subscriber)
    {
        using (_gate.Enter())
        {
            if (_closed)
            {
                DBusException cause = Disconnection.From(_currentLink().SendFailure!);
                subscriber.Mailbox?.Complete(cause);
                return Task.FromException(cause);
            }

            _subscribers.Add(subscriber);
            _hasEavesdropped |= subscriber.Rule.Eavesdrop;
            if (subscriber.Receive is not null)
            {
                _index.Add(subscriber);
                _wantingMoreThanSignals += subscriber.Rule.Type == DBusMessageType.Signal ? 0 : 1;
            }

            Task added = _context.IsBus && !subscriber.IsLocal ? EndIfRefusedAsync(subscriber) : Task.CompletedTask;
            subscriber.Mailbox?.AfterEnd(() => Remove(subscriber));
            return added;
        }
    }

    /// <summary>Ends a mailbox when a name loses the first owner that it has from now on, if its options say so.</summary>
    /// <remarks>Call it before adding the mailbox's own subscriber, whose requests to the bus then finish after these.</remarks>
    public void EndWithOwnerIfAsked(Mailbox mailbox, string? name)
    {
        if (!mailbox.Options.EndWhenServiceLeaves)
        {
            return;
        }

        Subscriber follower = Departures.Follow(name, _context.IsBus, mailbox.Complete);
        ErrorReporter.Ignore(Add(follower));
        mailbox.AfterEnd(() => Remove(follower));
    }

    /// <summary>For a mailbox that no subscriber of its own feeds.</summary>
    public void EndWithConnection(Mailbox mailbox) =>
        ErrorReporter.Ignore(Add(new Subscriber(new DBusMatchRule(), mailbox) { Receive = null, IsLocal = true }));

    public void Remove(Subscriber subscriber, Exception? cause = null)
    {
        using (_gate.Enter())
        {
            if (!_subscribers.Remove(subscriber))
            {
                return;
            }

            if (subscriber.Receive is not null)
            {
                _index.Remove(subscriber);
                _wantingMoreThanSignals -= subscriber.Rule.Type == DBusMessageType.Signal ? 0 : 1;
            }

            Array.ForEach(subscriber.BusRules, _matches.Release);

            if (subscriber.Tracker is not null)
            {
                _trackers.Leave(subscriber);
            }

            subscriber.Ended?.Invoke(cause);
        }
    }

    public void Close(DBusException? cause)
    {
        using (_gate.Enter())
        {
            _closed = true;
            _matches.Close();
            _rechecker.Stop();
            if (cause is not null)
            {
                OnLinkLost();
            }

            Snapshot().ForEach(subscriber => End(subscriber, cause));
        }
    }

    private void End(Subscriber subscriber, DBusException? cause)
    {
        Remove(subscriber, cause);
        subscriber.Mailbox?.Complete(cause);
    }

    private List<Subscriber> Snapshot()
    {
        using (_gate.Enter())
        {
            return new(_subscribers);
        }
    }

    private Task AskBus(Subscriber subscriber)
    {
        List<Task> requests = [];
        if (subscriber.Rule.Sender is { } sender && (!StandardNames.IsFixed(sender) || subscriber.OwnerChanged is not null))
        {
            _trackers.Join(subscriber, sender, requests);
        }

        DBusMatchRule[] wanted = subscriber.WantedRules ?? (subscriber.Receive is null ? [] : [subscriber.Rule]);
        subscriber.BusRules = Array.ConvertAll(wanted, _matches.Acquire);
        foreach (BusRule rule in subscriber.BusRules)
        {
            requests.Add(_matches.WhenAdded(rule));
        }

        if (subscriber.Tracker?.Current is { } known)
        {
            subscriber.OwnerChanged?.Invoke(known.Owner);
        }

        return Task.WhenAll(requests);
    }

    /// <summary>Gives null if the subscriber has gone.</summary>
    private Task? AskAgainFor(Subscriber subscriber)
    {
        using (_gate.Enter())
        {
            if (!_subscribers.Contains(subscriber))
            {
                return null;
            }

            List<Task> requests = [];
            if (subscriber.Tracker is { } tracker)
            {
                _trackers.Ask(tracker, requests);
            }

            requests.AddRange(Array.ConvertAll(subscriber.BusRules, _matches.WhenAdded));
            return Task.WhenAll(requests);
        }
    }

    /// <summary>
    /// Ends a subscriber if the bus refuses its requests, since without its rules it would miss changes of owner. After a lost link or a
    /// timeout it stays, and whoever waits for it decides.
    /// </summary>
    private async Task EndIfRefusedAsync(Subscriber subscriber)
    {
        long deadline = _context.Clock.After(_context.Options.CallTimeout);
        Task requests = AskBus(subscriber);
        try
        {
            await requests.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // It may have shared an earlier subscriber's request, whose time ran out before its own.
            bool wasCutShort = requests.Exception?.InnerException is DBusException { ErrorName: DBusErrors.NoReply };
            await (wasCutShort && _context.Clock.Now < deadline ? AskAgainFor(subscriber) ?? requests : requests).ConfigureAwait(false);
        }
        catch (DBusException error) when (BusCalls.IsUnanswered(error))
        {
            Recheck("no answer");
            throw;
        }
        catch (DBusException error) when (error.ErrorName != DBusErrors.Disconnected)
        {
            End(subscriber, error);
            throw;
        }
    }
}
