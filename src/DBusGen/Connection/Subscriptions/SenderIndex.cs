namespace DBusGen;

/// <summary>The subscribers by the sender that they listen to, so that one service's signal costs nothing for those of other services.</summary>
/// <param name="trackers">Tell which well-known names a sender has.</param>
/// <param name="isOnBus">False peer-to-peer, where there is only one sender, whatever it is called.</param>
internal sealed class SenderIndex(NameTrackers trackers, bool isOnBus)
{
    private readonly SubscriberIndex _ofAnyone = new();
    private readonly Dictionary<string, SubscriberIndex> _byName = [];

    public void Add(Subscriber subscriber)
    {
        if (NameOf(subscriber) is not { } name)
        {
            _ofAnyone.Add(subscriber);
            return;
        }

        if (!_byName.TryGetValue(name, out SubscriberIndex? index))
        {
            index = new SubscriberIndex();
            _byName.Add(name, index);
        }

        index.Add(subscriber);
    }

    public void Remove(Subscriber subscriber)
    {
        string? name = NameOf(subscriber);
        SubscriberIndex index = name is null ? _ofAnyone : _byName[name];
        index.Remove(subscriber);
        if (name is not null && index.IsEmpty)
        {
            _byName.Remove(name);
        }
    }

    /// <summary>Returns false if no name that anybody listens to or follows belongs to the message's sender.</summary>
    public bool FindCandidates(Frame frame, List<Subscriber> found)
    {
        ReadOnlySpan<byte> sender = frame[HeaderField.Sender];
        NameTracker[] owned = trackers.FindOwnedBy(sender);
        foreach (NameTracker tracker in owned)
        {
            FindCandidates(tracker.Name, frame, found);
        }

        bool isNamed = AsciiText.TryFind(_byName, sender, out SubscriberIndex? ofSender);
        ofSender?.FindCandidates(frame, found);
        _ofAnyone.FindCandidates(frame, found);
        return owned.Length > 0 || isNamed;
    }

    /// <summary>Finds those who would want the message, if it came from the owner of this name.</summary>
    public void FindCandidates(string name, Frame frame, List<Subscriber> found)
    {
        if (_byName.TryGetValue(name, out SubscriberIndex? index))
        {
            index.FindCandidates(frame, found);
        }
    }

    private string? NameOf(Subscriber subscriber) => isOnBus ? subscriber.Rule.Sender : null;
}
