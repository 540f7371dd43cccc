namespace DBusGen;

/// <summary>
/// The changes whose values have yet to be read on their synchronization context. A sender on that context reads them first, so that it does
/// not overtake them. Any other does not wait, since the context may be busy for long.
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
            // It may be here already, and the set takes nothing twice.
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
}
