namespace DBusGen;

/// <summary>
/// Decides when each of one service's followers is loaded. Few loads are pending at once, and none is repeated while it is pending, since the
/// bus counts it until the service answers. One that fails is tried again, with growing waits and at the service's next signal.
/// </summary>
internal sealed class ReloadSchedule
{
    // The share of the bus's slots for a service that has shown no sign of life. A system bus has 128.
    private const int ShareWhileSilent = 32;

    // A service that is alive gets more, so that a few objects that hang do not hold up its others.
    private const int ShareWhileAlive = 56;

    // Caches leave this much of the share to watches and views. A getter can ask for itself, and those cannot.
    private const int KeptFromCaches = 8;

    private readonly Dictionary<Follower, Reload> _reloads = [];
    private readonly Queue<Reload> _urgent = new();
    private readonly Queue<Reload> _ofCaches = new();
    private readonly HashSet<Reload> _failed = [];
    private readonly HashSet<Reload> _pending = [];
    private bool _isAlive;

    /// <summary>Loads that were given up because their replies may have been lost. The bus may as well still count them.</summary>
    private int _givenUp;

    public bool IsEmpty => _reloads.Count == 0;

    public int PendingCount => _pending.Count;

    /// <summary>When a failed load is next due. It may be early.</summary>
    public long NextRetryAt { get; private set; } = Clock.Never;

    public void Request(Follower follower)
    {
        if (_reloads.TryGetValue(follower, out Reload? earlier))
        {
            Hurry(earlier);
            return;
        }

        var reload = new Reload(follower);
        _reloads.Add(follower, reload);
        Enqueue(reload);
    }

    /// <summary>
    /// The service has sent a signal that concerns the follower, so a load that failed need not wait out its time. One that was denied does:
    /// each attempt may cost the service a question to polkit.
    /// </summary>
    public void OnSignal(Follower follower)
    {
        _isAlive = true;
        if (_reloads.TryGetValue(follower, out Reload? reload) && !reload.WasDenied)
        {
            Hurry(reload);
        }
    }

    public void Forget(Follower follower)
    {
        if (_reloads.Remove(follower, out Reload? reload))
        {
            RemoveFailed(reload);
        }
    }

    /// <summary>Lets the pending loads be made again, since their replies may have been lost.</summary>
    public void GiveUpPending()
    {
        _givenUp += _pending.Count;
        foreach (Reload reload in _pending)
        {
            Enqueue(reload);
        }

        _pending.Clear();
    }

    /// <summary>A load that was given up has ended after all.</summary>
    public void OnGivenUpEnded() => _givenUp--;

    /// <summary>Gives the next load to start, which is then pending.</summary>
    public Reload? TakeNext(long now)
    {
        if (now >= NextRetryAt)
        {
            EnqueueDue(now);
        }

        int share = _isAlive ? ShareWhileAlive : ShareWhileSilent;
        return TakeNext(_urgent, share) ?? TakeNext(_ofCaches, share - KeptFromCaches);
    }

    /// <summary>Takes the outcome of a pending load. The failure is null if there was none.</summary>
    public void Finish(Reload reload, Exception? failure, long now)
    {
        _pending.Remove(reload);
        _isAlive |= failure is null;
        if (failure is null || !IsWanted(reload) || !reload.Follower.NeedsLoad)
        {
            // A change may have overtaken the reply, so the follower is asked once more whether it needs a load.
            reload.Failures = 0;
            Enqueue(reload);
            return;
        }

        reload.Failures++;
        reload.WasDenied = failure is DBusException { ErrorName: DBusErrors.AccessDenied or DBusErrors.InteractiveAuthorizationRequired };
        reload.IsHurried &= !reload.WasDenied;
        reload.FailedAt = now;
        _failed.Add(reload);
        NextRetryAt = Math.Min(NextRetryAt, reload.DueAt);
    }

    /// <summary>Any one of the loads that are pending.</summary>
    public Reload? FindPending()
    {
        foreach (Reload reload in _pending)
        {
            return reload;
        }

        return null;
    }

    private Reload? TakeNext(Queue<Reload> queue, int share)
    {
        while (queue.TryPeek(out Reload? reload))
        {
            if (IsWanted(reload) && reload.Follower.NeedsLoad)
            {
                // If the share is taken by loads that were given up, one more finds out whether the service answers.
                bool hasRoom = _pending.Count + _givenUp < share || (_pending.Count == 0 && _givenUp < 2 * share);
                if (!hasRoom)
                {
                    return null;
                }

                reload.IsHurried = false;
                _pending.Add(reload);
                return queue.Dequeue();
            }

            queue.Dequeue();
            if (IsWanted(reload))
            {
                _reloads.Remove(reload.Follower);
            }
        }

        return null;
    }

    private bool IsWanted(Reload reload) => _reloads.GetValueOrDefault(reload.Follower) == reload;

    private void Enqueue(Reload reload) => (reload.Follower.IsCache ? _ofCaches : _urgent).Enqueue(reload);

    private void Hurry(Reload reload)
    {
        reload.IsHurried = true;
        if (_failed.Contains(reload))
        {
            NextRetryAt = Math.Min(NextRetryAt, reload.DueAt);
        }
    }

    private void RemoveFailed(Reload reload)
    {
        if (_failed.Remove(reload) && _failed.Count == 0)
        {
            NextRetryAt = Clock.Never;
        }
    }

    private void EnqueueDue(long now)
    {
        NextRetryAt = Clock.Never;
        foreach (Reload reload in (Reload[])[.. _failed])
        {
            if (reload.DueAt <= now)
            {
                _failed.Remove(reload);
                Enqueue(reload);
            }
            else
            {
                NextRetryAt = Math.Min(NextRetryAt, reload.DueAt);
            }
        }
    }
}
