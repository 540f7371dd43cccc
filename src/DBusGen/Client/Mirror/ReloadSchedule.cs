namespace DBusGen;

/// <summary>
/// Decides when each of one service's followers is loaded. Only a share of the loads is pending at once, since the bus counts each until the
/// service answers. One that fails is tried again, with growing waits and at the service's next signal.
/// </summary>
/// <remarks>
/// An unanswered load would block its follower for ever, and a share of them all the others. So a follower whose object signals or answers may send
/// a probe: one load beyond the share. The waits double while probes go unanswered, so a year of that costs the bus some twenty slots.
/// </remarks>
/// <param name="timeToAnswer">The milliseconds for which an answer is awaited before a probe.</param>
internal sealed class ReloadSchedule(long timeToAnswer)
{
    // The share of the bus's slots for a service that has shown no sign of life. A system bus has 128.
    private const int ShareWhileSilent = 32;

    // A service that is alive gets more, so that a few objects that hang do not hold up its others.
    private const int ShareWhileAlive = 56;

    // Caches leave this much of the share to watches and views. A getter can ask for itself, and those cannot.
    private const int KeptFromCaches = 8;

    private const int MaxDoublings = 24;

    private readonly Dictionary<Follower, Reload> _reloads = [];
    private readonly LinkedList<Reload> _urgent = new();
    private readonly LinkedList<Reload> _ofCaches = new();
    private readonly LinkedList<Reload> _mayProbe = new();
    private readonly HashSet<Reload> _failed = [];
    private readonly HashSet<Reload> _pending = [];
    private bool _isAlive;
    private long _nextRetryAt = Clock.Never;
    private long _nextProbeAt = Clock.Never;
    private long _probesPausedUntil;
    private int _unansweredProbes;

    /// <summary>The loads that have been started and have not finished.</summary>
    public IReadOnlyCollection<Reload> Pending => _pending;

    public bool IsEmpty => _reloads.Count == 0;

    /// <summary>When <see cref="TakeNext(long)"/> may have another load. It may be early.</summary>
    public long DueAt => Math.Min(_nextRetryAt, _nextProbeAt);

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

        // Loads that nobody wants any more say nothing about this one's object.
        if (!follower.IsCache && HasUnwantedLoad())
        {
            AllowProbe(reload);
        }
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
            AllowProbe(reload);
        }
    }

    /// <summary>The replies to the pending loads may have been lost, so each may be repeated as a probe at once.</summary>
    public void DoubtPending()
    {
        _probesPausedUntil = 0;
        foreach (Reload reload in _pending)
        {
            reload.LostAt = 0;
            AllowProbe(reload);
        }
    }

    public void Forget(Follower follower)
    {
        if (_reloads.Remove(follower, out Reload? reload))
        {
            LeaveQueues(reload);
            if (_failed.Remove(reload) && _failed.Count == 0)
            {
                _nextRetryAt = Clock.Never;
            }
        }
    }

    /// <summary>Gives the next load to start, which is then pending. If it was so already, the new attempt replaces the old.</summary>
    public Reload? TakeNext(long now)
    {
        if (now >= _nextRetryAt)
        {
            EnqueueDue(now);
        }

        int share = _isAlive ? ShareWhileAlive : ShareWhileSilent;
        if ((FindNext(_urgent, share) ?? FindNext(_ofCaches, share - KeptFromCaches) ?? TakeProbe(now)) is not { } reload)
        {
            return null;
        }

        LeaveQueues(reload);
        reload.IsHurried = false;
        reload.Losses = _pending.Add(reload) ? 0 : reload.Losses + 1;
        reload.LostAt = now + Doubled(reload.Losses);
        return reload;
    }

    /// <summary>Takes the outcome of a pending load. The failure is null if there was none.</summary>
    public void Finish(Reload reload, Exception? failure, long now)
    {
        _pending.Remove(reload);
        LeaveQueues(reload);
        _isAlive |= failure is null;
        if (failure is not DBusException { ErrorName: DBusErrors.LimitsExceeded })
        {
            _unansweredProbes = 0;
            _probesPausedUntil = 0;
        }

        if (_reloads.GetValueOrDefault(reload.Follower) != reload)
        {
            return;
        }

        if (failure is null || !reload.Follower.NeedsLoad)
        {
            // A change may have overtaken the reply, so the follower is asked once more whether it needs a load.
            reload.Failures = 0;
            Enqueue(reload);
            AllowProbe(reload);
            return;
        }

        reload.Failures++;
        reload.WasDenied = failure is DBusException { ErrorName: DBusErrors.AccessDenied or DBusErrors.InteractiveAuthorizationRequired };
        reload.IsHurried &= !reload.WasDenied;
        reload.FailedAt = now;
        _failed.Add(reload);
        _nextRetryAt = Math.Min(_nextRetryAt, reload.RetryAt);
    }

    private static void LeaveQueues(Reload reload)
    {
        reload.Place.List?.Remove(reload.Place);
        reload.ProbePlace?.List!.Remove(reload.ProbePlace);
        reload.ProbePlace = null;
    }

    private bool HasUnwantedLoad()
    {
        foreach (Reload reload in _pending)
        {
            if (reload.Follower.HasEnded)
            {
                return true;
            }
        }

        return false;
    }

    private Reload? FindNext(LinkedList<Reload> queue, int share)
    {
        while (queue.First?.Value is { Follower: { NeedsLoad: false } follower })
        {
            Forget(follower);
        }

        return _pending.Count < share ? queue.First?.Value : null;
    }

    private Reload? TakeProbe(long now)
    {
        _nextProbeAt = Clock.Never;

        // Only a pending load is passed over, so this search is short.
        foreach (Reload reload in _mayProbe)
        {
            long dueAt = Math.Max(_probesPausedUntil, _pending.Contains(reload) ? reload.LostAt : 0);
            if (dueAt <= now)
            {
                _probesPausedUntil = now + Doubled(_unansweredProbes);
                _unansweredProbes++;
                return reload;
            }

            _nextProbeAt = Math.Min(_nextProbeAt, dueAt);
            if (dueAt == _probesPausedUntil)
            {
                break;
            }
        }

        return null;
    }

    private long Doubled(int times) => timeToAnswer << Math.Min(times, MaxDoublings);

    private void AllowProbe(Reload reload)
    {
        if (reload.Follower.NeedsLoad && _reloads.GetValueOrDefault(reload.Follower) == reload && !_failed.Contains(reload))
        {
            reload.ProbePlace ??= _mayProbe.AddLast(reload);
        }
    }

    private void Enqueue(Reload reload) => (reload.Follower.IsCache ? _ofCaches : _urgent).AddLast(reload.Place);

    private void Hurry(Reload reload)
    {
        reload.IsHurried = true;
        if (_failed.Contains(reload))
        {
            _nextRetryAt = Math.Min(_nextRetryAt, reload.RetryAt);
        }
    }

    private void EnqueueDue(long now)
    {
        _nextRetryAt = Clock.Never;
        foreach (Reload reload in (Reload[])[.. _failed])
        {
            if (reload.RetryAt <= now)
            {
                _failed.Remove(reload);
                Enqueue(reload);
                AllowProbe(reload);
            }
            else
            {
                _nextRetryAt = Math.Min(_nextRetryAt, reload.RetryAt);
            }
        }
    }
}
