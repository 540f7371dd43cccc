namespace DBusGen;

/// <summary>
/// Asks the bus again who owns a name when a message seems to come from the wrong sender: dbus-daemon drops <c>NameOwnerChanged</c>, like
/// any signal, for a reader that is far behind. The messages wait for the answer, and count if it names their sender.
/// It shares the registry's lock, which its callers hold.
/// </summary>
internal sealed class OwnerChecks(Func<ICallChannel> currentLink, RankedLock gate)
{
    // A stranger's signals may keep coming, and may suit any number of names. So they get one question a second between them.
    private const int MillisecondsBetweenSearches = 1000;

    // Bounds the messages held while a check is under way, since any sender on the bus can cause them to be held.
    private const int MaxHeldWeight = 4 << 20;

    private readonly Dictionary<NameTracker, List<Held>> _asking = [];
    private long _heldWeight;
    private long _nextSearchAt;

    /// <summary>The name that a stranger's signal last brought into doubt, until the bus has answered.</summary>
    public NameTracker? Doubted { get; set; }

    /// <summary>Whether a stranger's signal may bring another name into doubt now.</summary>
    public bool TryBeginSearch()
    {
        long now = currentLink().Context.Clock.Now;
        if (now < _nextSearchAt)
        {
            return false;
        }

        _nextSearchAt = now + MillisecondsBetweenSearches;
        return true;
    }

    /// <param name="tracker">The name that the message should have come from.</param>
    /// <param name="message">The message.</param>
    /// <param name="deliver">Runs on the reader, under the lock, if the sender turns out to be the owner.</param>
    public void Check(NameTracker tracker, Frame message, Action<Frame> deliver)
    {
        if (!_asking.TryGetValue(tracker, out List<Held>? held))
        {
            Decisions.Log.OwnerCheck(tracker.Name, message.Text(HeaderField.Sender) ?? "");
            held = [];
            _asking.Add(tracker, held);
            _ = AskAsync(tracker, held);
        }

        if (_asking.ContainsKey(tracker) && _heldWeight < MaxHeldWeight)
        {
            message.Retain();
            _heldWeight += message.Weight;
            held.Add(new Held(message, deliver));
        }
    }

    private async Task AskAsync(NameTracker tracker, List<Held> held)
    {
        Ownership? doubted = tracker.Current;
        await BusCalls.GetNameOwnerAsync(currentLink(), tracker.Name, OnAnswer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using (gate.Enter())
        {
            End(tracker, held);
        }

        void OnAnswer(Frame answer)
        {
            using (gate.Enter())
            {
                // If the bus announced a change of owner meanwhile, drop the held messages: they were sent before their sender could own
                // the name.
                bool wasAnnounced = tracker.Current != doubted;
                tracker.TakeAnswer(answer);
                foreach ((Frame message, Action<Frame> deliver) in held)
                {
                    if (!wasAnnounced && tracker.Current?.Owner is { } owner && message.Has(HeaderField.Sender, owner))
                    {
                        deliver(message);
                    }
                }

                End(tracker, held);
            }
        }
    }

    private void End(NameTracker tracker, List<Held> held)
    {
        if (_asking.GetValueOrDefault(tracker) == held)
        {
            _asking.Remove(tracker);
            Doubted = Doubted == tracker ? null : Doubted;
        }

        foreach ((Frame message, _) in held)
        {
            _heldWeight -= message.Weight;
            message.Release();
        }

        held.Clear();
    }

    private sealed record Held(Frame Message, Action<Frame> Deliver);
}
