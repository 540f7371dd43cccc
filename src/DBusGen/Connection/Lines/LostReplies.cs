namespace DBusGen;

/// <summary>
/// Gives up the slots of calls whose replies the bus may have dropped, since nothing else would ever free them. Each destination is pinged
/// first: one that hangs has sent no reply that could be lost, and keeps its slots.
/// </summary>
internal sealed class LostReplies(SlotBudget budget, SlotTrial trial, IBusProbe bus)
{
    /// <summary>The serials of the doubtful calls, by that of the ping to their destination.</summary>
    private readonly Dictionary<long, List<uint>> _byPing = [];

    /// <summary>The doubtful calls of destinations that have yet to be pinged.</summary>
    private Dictionary<string, List<uint>> _unpinged = [];

    /// <summary>The limit as it was before any slot was in doubt. A trial since then may have counted slots that the bus had freed.</summary>
    private int _limitWithoutDoubt;

    public void OnQueueOverflowed()
    {
        trial.StartOver();
        if (_byPing.Count == 0 && _unpinged.Count == 0)
        {
            _limitWithoutDoubt = budget.Limit;
        }

        _unpinged = budget.ListSlots();
        foreach ((string destination, List<uint> serials) in ListUnpinged())
        {
            bool hasUnansweredPing = serials.Exists(serial => _byPing.ContainsKey(serial));
            if (!hasUnansweredPing)
            {
                Ping(destination, serials);
            }
        }

        PingAgainWhileThereIsRoom();
    }

    /// <summary>Call it for each reply that has freed a slot.</summary>
    public void OnReply(CallLine line, uint replySerial, ReplyKind kind)
    {
        if (_byPing.Count > 0 && _byPing.Remove(replySerial, out List<uint>? doubtful))
        {
            if (kind == ReplyKind.OverLimit)
            {
                // The ping never reached the service. Another would fare no better until some other call has ended.
                _unpinged.TryAdd(line.Destination, doubtful);
                return;
            }

            GiveUp(doubtful, mayBeHeld: kind != ReplyKind.ServiceLeft);
        }

        if (_unpinged.Count > 0)
        {
            PingAgainWhileThereIsRoom();
        }
    }

    /// <summary>Gives up a connection's slots without a ping. Some may be its successor's, since a change of owner is noticed late.</summary>
    public void OnDeparted(string uniqueName)
    {
        if (budget.ListSlots().TryGetValue(uniqueName, out List<uint>? doubtful))
        {
            GiveUp(doubtful, mayBeHeld: true);
        }
    }

    /// <summary>A destination whose last ping is unanswered probably hangs, and must not use up the last slots with more.</summary>
    private void PingAgainWhileThereIsRoom()
    {
        foreach ((string destination, List<uint> serials) in ListUnpinged())
        {
            if (budget.FreeCount <= budget.Reserve / 2)
            {
                return;
            }

            Ping(destination, serials);
        }
    }

    private KeyValuePair<string, List<uint>>[] ListUnpinged() => [.. _unpinged];

    private void Ping(string destination, List<uint> doubtful)
    {
        _unpinged.Remove(destination);
        if (doubtful.Exists(budget.Holds) && bus.Ping(destination) is not 0 and var ping)
        {
            budget.Take(ping, budget.OpenLine(destination));
            _byPing[ping] = doubtful;
        }
    }

    /// <summary>A service that runs may only be slow with these calls, so the limit shrinks by as many until a trial has shown otherwise.</summary>
    private void GiveUp(List<uint> doubtful, bool mayBeHeld)
    {
        int givenUp = 0;
        foreach (uint serial in doubtful)
        {
            givenUp += budget.Free(serial) is null ? 0 : 1;
            _byPing.Remove(serial);
        }

        if (givenUp == 0)
        {
            return;
        }

        trial.StartOver();
        _limitWithoutDoubt -= mayBeHeld ? givenUp : 0;
        int limit = Math.Max(budget.Limit - givenUp, mayBeHeld ? 1 : Math.Max(1, _limitWithoutDoubt));
        if (limit < budget.Limit)
        {
            budget.Limit = limit;
            budget.IsLimited = false;
            Decisions.Log.CallLimit("replies lost", budget.Limit);
        }
    }
}
