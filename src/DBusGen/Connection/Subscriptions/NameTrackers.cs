namespace DBusGen;

/// <summary>The names whose owners the connection follows. It shares the registry's lock, which its callers hold.</summary>
internal sealed class NameTrackers(Func<ICallChannel> currentLink, BusMatches matches, RankedLock gate)
{
    private readonly Dictionary<string, NameTracker> _trackers = [];

    /// <summary>The well-known names, by their owner.</summary>
    private readonly Dictionary<string, Owned> _byOwner = [];

    /// <summary>May be read without the lock, as a hint.</summary>
    public int Count => _trackers.Count;

    public Dictionary<string, NameTracker>.ValueCollection All => _trackers.Values;

    public NameTracker? Find(string name) => _trackers.GetValueOrDefault(name);

    /// <summary>Adds the requests that must finish before the owner is known.</summary>
    public void Join(Subscriber subscriber, string name, List<Task> requests)
    {
        if (Find(name) is not { } tracker)
        {
            tracker = new NameTracker(name, OnOwnerChanged) { Rule = matches.Acquire(NameTracker.RuleFor(name)) };
            _trackers.Add(name, tracker);
        }

        subscriber.Tracker = tracker;
        tracker.Subscribers.Add(subscriber);
        Ask(tracker, requests);
    }

    /// <inheritdoc cref="Join"/>
    public void Ask(NameTracker tracker, List<Task> requests)
    {
        // Add the match rule before asking for the owner, so that no change of owner is missed in between.
        requests.Add(matches.WhenAdded(tracker.Rule));
        requests.Add(Resolve(tracker));
    }

    public void Leave(Subscriber subscriber)
    {
        NameTracker tracker = subscriber.Tracker!;
        tracker.Subscribers.Remove(subscriber);
        if (tracker.Subscribers.Count == 0)
        {
            _trackers.Remove(tracker.Name);
            matches.Release(tracker.Rule);
            tracker.Retire();
        }
    }

    public void OnLinkLost()
    {
        foreach (NameTracker tracker in new List<NameTracker>(_trackers.Values))
        {
            tracker.Resolved = null;
            tracker.SetOwner(null);
        }
    }

    public void Restore(List<Task> requests)
    {
        foreach (NameTracker tracker in _trackers.Values)
        {
            requests.Add(Resolve(tracker));
        }
    }

    public void AskAgain(List<Task> requests)
    {
        foreach (NameTracker tracker in _trackers.Values)
        {
            requests.Add(AskBusAsync(tracker));
        }
    }

    /// <summary>The well-known names that a sender is known to have, of those that are followed.</summary>
    public NameTracker[] FindOwnedBy(ReadOnlySpan<byte> sender) =>
        AsciiText.TryFind(_byOwner, sender, out Owned? owned) ? owned.Names.Items : [];

    private Task Resolve(NameTracker tracker)
    {
        if (tracker.Resolved is null or { IsFaulted: true })
        {
            tracker.Resolved = AskBusAsync(tracker);
        }

        return tracker.Resolved;
    }

    private void OnOwnerChanged(NameTracker tracker, string? former)
    {
        if (StandardNames.IsFixed(tracker.Name))
        {
            return;
        }

        if (former is not null && _byOwner[former].Names.Remove(tracker) && _byOwner[former].Names.Count == 0)
        {
            _byOwner.Remove(former);
        }

        if (tracker.Current?.Owner is { } owner)
        {
            _byOwner.TryAdd(owner, new Owned());
            _byOwner[owner].Names.Add(tracker);
        }
    }

    private Task AskBusAsync(NameTracker tracker) => BusCalls.FindOwnerAsync(currentLink(), tracker.Name, answer =>
        {
            using (gate.Enter())
            {
                tracker.TakeAnswer(answer);
            }
        });

    private sealed class Owned
    {
        public OrderedSet<NameTracker> Names;
    }
}
