namespace DBusGen;

// Putting subscriptions right after a pause in reading, a lost link or a refused rule.
internal sealed partial class SubscriptionRegistry
{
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
        await reloads.WaitAsync(MaxWaitForReloads, _context.Options.TimeProvider).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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
}
