namespace DBusGen;

/// <summary>
/// The changes that one outbox's messages must not overtake, although their values are not yet known. A sender on the right thread reads the
/// values first. Any other cannot wait for that, and announces the properties as invalidated; the values follow.
/// </summary>
internal sealed class ForwardedChanges(Outbox outbox)
{
    private OrderedSet<ForwardedChange> _unannounced;
    private volatile bool _hasAny;

    /// <summary>May be read without the lock.</summary>
    public bool HasAny => _hasAny;

    public void Add(ForwardedChange change)
    {
        using (outbox.Gate.Enter())
        {
            _unannounced.Remove(change);
            _unannounced.Add(change);
            _hasAny = true;
        }
    }

    public void Remove(ForwardedChange change)
    {
        using (outbox.Gate.Enter())
        {
            _unannounced.Remove(change);
            _hasAny = _unannounced.Count > 0;
        }
    }

    /// <summary>Runs getters, so hold no lock.</summary>
    public void ReadThoseOfThisThread()
    {
        if (!_hasAny)
        {
            return;
        }

        ForwardedChange[] changes;
        using (outbox.Gate.Enter())
        {
            changes = _unannounced.Items;
        }

        foreach (ForwardedChange change in changes)
        {
            if (change.Lane.AdmitsThisThread)
            {
                change.Execute();
            }
        }
    }

    /// <summary>Hold the outbox's lock, and flush afterwards.</summary>
    public void RecordAsInvalidated()
    {
        ForwardedChange[] changes = _unannounced.Items;
        _unannounced = default;
        foreach (ForwardedChange change in changes)
        {
            change.WasInvalidated = true;
            foreach (Registration registration in change.Announcer.Registrations)
            {
                if (registration.Export.Host.Outbox == outbox)
                {
                    change.Properties.ForEach(index => outbox.Record(registration, index, default));
                }
            }
        }

        _hasAny = false;
    }
}
