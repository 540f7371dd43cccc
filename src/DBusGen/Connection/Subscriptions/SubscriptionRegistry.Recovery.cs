namespace DBusGen;

// Putting subscriptions right after a backlog, a lost link or a refused rule.
internal sealed partial class SubscriptionRegistry
{
    /// <summary>Asks again who owns each name, and has all mirrored state loaded again.</summary>
    public void Recheck(string reason) => _rechecker.Request(reason);

    /// <summary>The connection has been as far behind as a system bus allows.</summary>
    public void OnOverflow()
    {
        Recheck("backlog");
        using (_gate.Enter())
        {
            if (_subscribers.Count > 0)
            {
                _context.Errors.Report(
                    "Signals may have been lost. Caches, watches and views will be loaded again.",
                    new DBusException(
                        DBusErrors.LimitsExceeded,
                        "The connection has fallen so far behind that a bus may drop its messages."
                    )
                );
            }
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
        OnRequestsEnded(requests);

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

    /// <summary>Deals with the failures among requests to the bus for which no subscriber waits.</summary>
    private void OnRequestsEnded(List<Task> requests)
    {
        if (requests.Exists(static request => BusCalls.IsUnanswered(request.Exception?.InnerException)))
        {
            Recheck("no answer");
        }

        EndRefused();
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
        // One question goes ahead, so that attempts do not pile up in front of a bus that has stalled.
        await BusCalls.RoundTripAsync(_currentLink()).ConfigureAwait(false);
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
