namespace DBusGen;

/// <summary>
/// A connection's subscribers. Requests to the bus are sent under its lock, so that they reach it in the order of the changes.
/// The mirrors of remote state share that lock.
/// </summary>
internal sealed class SubscriptionRegistry
{
    // A service that does not answer must not keep the connection from counting as restored.
    private static readonly TimeSpan MaxWaitForReloads = TimeSpan.FromSeconds(2);

    private readonly ConnectionContext _context;
    private readonly OwnedNames _ownedNames;
    private readonly Func<ICallChannel> _currentLink;
    private readonly RankedLock _gate = new(LockRank.Subscriptions);
    private readonly HashSet<Subscriber> _subscribers = [];
    private readonly SubscriberIndex _index = new();
    private readonly BusMatches _matches;
    private readonly NameTrackers _trackers;
    private readonly OwnerChecks _ownerChecks;
    private readonly CatchUp _catchUp;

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
        _catchUp = new CatchUp(AskAgainAsync);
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
            subscriber.Mailbox?.OnEnd += () => Remove(subscriber);
            _hasEavesdropped |= subscriber.Rule.Eavesdrop;
            if (subscriber.Receive is not null)
            {
                _index.Add(subscriber);
                _wantingMoreThanSignals += subscriber.Rule.Type == DBusMessageType.Signal ? 0 : 1;
            }

            return _context.IsBus && !subscriber.IsLocal ? EndIfRefusedAsync(subscriber, AskBus(subscriber)) : Task.CompletedTask;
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
        mailbox.OnEnd += () => Remove(follower);
        ErrorReporter.Ignore(Add(follower));
    }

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

    /// <summary>Runs on the reader for every message.</summary>
    public void Deliver(Frame frame)
    {
        if (frame.Type != DBusMessageType.Signal && Volatile.Read(ref _wantingMoreThanSignals) == 0)
        {
            return;
        }

        using (_gate.Enter())
        {
            _candidates.Clear();
            _index.FindCandidates(frame, _candidates);
            if (frame.Type == DBusMessageType.Signal && _context.IsBus && frame.Has(HeaderField.Sender, StandardNames.Bus))
            {
                FollowBusSignal(frame);
            }

            // Caches first, so that no callback sees a change that they have yet to take in.
            Offer(frame, toMailboxes: false);
            Offer(frame, toMailboxes: true);
            _candidates.Clear();
        }
    }

    /// <summary>Gives a subscriber a message whose header and sender fit. Hold the lock.</summary>
    public void Give(Subscriber subscriber, Frame frame)
    {
        try
        {
            if (subscriber.MatchesArguments(frame))
            {
                subscriber.Receive!(frame);
            }
        }
        catch (Exception error)
        {
            _context.Errors.Report($"{frame.Describe()} was ignored.", error);
        }
    }

    /// <summary>Runs on the reader for a reply that is not from the known owner of the name that was called.</summary>
    public void CheckOwner(string name, Frame reply, Action<Frame> deliver)
    {
        if (StandardNames.IsFixed(name))
        {
            return;
        }

        using (_gate.Enter())
        {
            if (_trackers.Find(name) is { } tracker)
            {
                _ownerChecks.Check(tracker, reply, deliver);
            }
            else
            {
                // Nobody follows the name any more, so the call no longer expects one owner.
                deliver(reply);
            }
        }
    }

    /// <summary>Runs on the reader when it has read all that gathered while it was paused.</summary>
    public void OnCaughtUp()
    {
        if (_context.IsBus)
        {
            _catchUp.Request();
        }
    }

    public void OnLinkLost()
    {
        using (_gate.Enter())
        {
            _matches.OnLinkLost();
            _trackers.OnLinkLost();
            AnnouncePeer(null);
        }
    }

    /// <summary>Ends the subscribers whose sender is a unique name, since on a new bus that name may belong to another program.</summary>
    public void EndThoseOfUniqueNames()
    {
        foreach (Subscriber subscriber in Snapshot())
        {
            if (_context.IsBus && subscriber.Rule.Sender is [':', ..] name)
            {
                End(subscriber, new DBusException(DBusErrors.Disconnected, $"The bus was restarted, so the unique name {name} is gone."));
            }
        }
    }

    public async Task RestoreAsync()
    {
        List<Task> requests = [];
        using (_gate.Enter())
        {
            _matches.Restore(requests);
            _trackers.Restore(requests);
            AnnouncePeer("");
        }

        await Task.WhenAll(requests).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        EndRefused();

        // The caches began to reload as the owners became known.
        Task reloads = Task.WhenAll(Snapshot().ConvertAll(static subscriber => subscriber.WhenReloaded?.Invoke() ?? Task.CompletedTask));
        await reloads.WaitAsync(MaxWaitForReloads).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Close(DBusException? cause)
    {
        using (_gate.Enter())
        {
            _closed = true;
            _matches.Close();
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

    private static DBusException? FindRefusal(Subscriber subscriber)
    {
        DBusException? refusal = subscriber.Tracker is { } tracker ? BusMatches.FindRefusal(tracker.Rule) : null;
        foreach (BusRule rule in subscriber.BusRules)
        {
            refusal ??= BusMatches.FindRefusal(rule);
        }

        return refusal;
    }

    /// <summary>Ends the subscribers whose rules the bus once had, and has now refused.</summary>
    private void EndRefused()
    {
        using (_gate.Enter())
        {
            foreach (Subscriber subscriber in _currentLink().IsClosed ? [] : Snapshot())
            {
                if (_subscribers.Contains(subscriber) && FindRefusal(subscriber) is { } refusal)
                {
                    _context.Errors.Report("A subscription could not be restored.", refusal);
                    End(subscriber, refusal);
                }
            }
        }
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

    /// <summary>
    /// Ends a subscriber if its requests to the bus fail, since without its rules it would miss changes of owner. A lost link is the
    /// exception: the rules are added again on the next link.
    /// </summary>
    private async Task EndIfRefusedAsync(Subscriber subscriber, Task requests)
    {
        try
        {
            await requests.ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName != DBusErrors.Disconnected)
        {
            End(subscriber, error);
            throw;
        }
    }

    private void AnnouncePeer(string? peer)
    {
        foreach (Subscriber subscriber in _context.IsBus ? [] : Snapshot())
        {
            subscriber.OwnerChanged?.Invoke(peer);
        }
    }

    private async Task AskAgainAsync()
    {
        List<Task> requests = _ownedNames.AskAgain(_currentLink());
        using (_gate.Enter())
        {
            _trackers.AskAgain(requests);
        }

        await Task.WhenAll(requests).ConfigureAwait(false);
        using (_gate.Enter())
        {
            Snapshot().ForEach(static subscriber => subscriber.MayHaveMissed?.Invoke());
        }
    }

    private void Offer(Frame frame, bool toMailboxes)
    {
        foreach (Subscriber subscriber in _candidates)
        {
            bool hasMailbox = subscriber.Mailbox is not null;
            if (hasMailbox != toMailboxes || subscriber.IsHeld || !subscriber.MatchesHeader(frame))
            {
                continue;
            }

            if (subscriber.IsFromOwner(frame, _context.IsBus))
            {
                Give(subscriber, frame);
            }
            else if (MayBeFromNewOwner(subscriber, frame))
            {
                CheckOwner(subscriber, frame);
            }
        }
    }

    private bool MayBeFromNewOwner(Subscriber subscriber, Frame frame) =>
        subscriber.Tracker is { Current: not null, Name: var name }
        && !StandardNames.IsFixed(name)
        && frame.Type == DBusMessageType.Signal
        && frame.Text(HeaderField.Sender) is [':', ..] sender
        && !_trackers.IsOwner(sender);

    private void CheckOwner(Subscriber subscriber, Frame signal) => _ownerChecks.Check(subscriber.Tracker!, signal, vouched =>
        {
            if (_subscribers.Contains(subscriber))
            {
                Give(subscriber, vouched);
            }
        });

    private void FollowBusSignal(Frame frame)
    {
        if (!frame.Has(HeaderField.Interface, StandardNames.Bus))
        {
            return;
        }

        try
        {
            DBusReader body = frame.OpenBody();
            switch (frame.Text(HeaderField.Member), frame.Signature.Value)
            {
                case ("NameOwnerChanged", "sss") when _trackers.Find(body.ReadString()) is { } tracker:
                    body.ReadStringBytes();
                    tracker.SetOwner(body.ReadString() is { Length: > 0 } owner ? owner : null);
                    break;
                case ("NameAcquired" or "NameLost", "s")
                    when _currentLink().UniqueName is not { } self
                        || frame[HeaderField.Destination].IsEmpty
                        || frame.Has(HeaderField.Destination, self):
                    _ownedNames.Update(body.ReadString(), frame.Has(HeaderField.Member, "NameAcquired"));
                    break;
            }
        }
        catch (Exception error)
        {
            _context.Errors.Report($"{frame.Describe()} was ignored.", error);
        }
    }
}
