namespace DBusGen;

/// <summary>The names whose owners the connection follows. It shares the registry's lock, which its callers hold.</summary>
internal sealed class NameTrackers(Func<ICallChannel> currentLink, BusMatches matches, RankedLock gate)
{
    private readonly Dictionary<string, NameTracker> _trackers = [];
    private HashSet<string>? _owners;

    /// <summary>May be read without the lock, as a hint.</summary>
    public int Count => _trackers.Count;

    public NameTracker? Find(string name) => _trackers.GetValueOrDefault(name);

    /// <summary>Adds the requests that must finish before the owner is known.</summary>
    public void Join(Subscriber subscriber, string name, List<Task> requests)
    {
        if (Find(name) is not { } tracker)
        {
            tracker = new NameTracker(name, ForgetOwners) { Rule = matches.Acquire(NameTracker.RuleFor(name)) };
            _trackers.Add(name, tracker);
        }

        subscriber.Tracker = tracker;
        tracker.Subscribers.Add(subscriber);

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
            ForgetOwners();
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
            requests.Add(BusCalls.FindOwnerAsync(currentLink(), tracker.Name, answer =>
                {
                    using (gate.Enter())
                    {
                        tracker.TakeAnswer(answer);
                    }
                }));
        }
    }

    /// <summary>Whether a sender is the owner of some name that is followed, which explains why its signals arrive.</summary>
    public bool IsOwner(string sender)
    {
        if (_owners is null)
        {
            _owners = [];
            foreach (NameTracker tracker in _trackers.Values)
            {
                _owners.Add(tracker.Current?.Owner ?? "");
            }
        }

        return _owners.Contains(sender);
    }

    private Task Resolve(NameTracker tracker)
    {
        if (tracker.Resolved is null or { IsFaulted: true })
        {
            tracker.Resolved = AskBusAsync(tracker);
        }

        return tracker.Resolved;
    }

    private void ForgetOwners() => _owners = null;

    private Task AskBusAsync(NameTracker tracker) => BusCalls.FindOwnerAsync(currentLink(), tracker.Name, reply =>
        {
            using (gate.Enter())
            {
                tracker.SetOwner(BusCalls.ReadName(reply));
            }
        });
}
