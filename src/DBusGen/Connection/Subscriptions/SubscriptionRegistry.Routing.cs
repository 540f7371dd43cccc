namespace DBusGen;

// What the reader does: giving each message to its subscribers.
internal sealed partial class SubscriptionRegistry
{
    /// <summary>Runs on the reader for every message.</summary>
    public void Deliver(Frame frame)
    {
        if (frame.Type != DBusMessageType.Signal && Volatile.Read(ref _wantingMoreThanSignals) == 0)
        {
            return;
        }

        using (_gate.Enter())
        {
            _candidates.Clear();
            _index.FindCandidates(frame, _candidates);
            if (frame.Type == DBusMessageType.Signal && _context.IsBus && frame.Has(HeaderField.Sender, StandardNames.Bus))
            {
                FollowBusSignal(frame);
            }

            // Caches first, so that no callback sees a change that they have yet to take in.
            Offer(frame, toMailboxes: false);
            Offer(frame, toMailboxes: true);
            _candidates.Clear();
        }
    }

    /// <summary>Gives a subscriber a message whose header and sender fit. Hold the lock.</summary>
    public void Give(Subscriber subscriber, Frame frame)
    {
        try
        {
            if (subscriber.MatchesArguments(frame))
            {
                subscriber.Receive!(frame);
            }
        }
        catch (Exception error)
        {
            _context.Errors.Report($"{frame.Describe()} was ignored.", error);
        }
    }

    /// <summary>Runs on the reader for a reply that is not from the known owner of the name that was called.</summary>
    public void CheckOwner(string name, Frame reply, Action<Frame> deliver)
    {
        if (StandardNames.IsFixed(name))
        {
            return;
        }

        using (_gate.Enter())
        {
            if (_trackers.Find(name) is { } tracker)
            {
                _ownerChecks.Check(tracker, reply, deliver);
            }
            else
            {
                // Nobody follows the name any more, so the call no longer expects one owner.
                deliver(reply);
            }
        }
    }

    private void Offer(Frame frame, bool toMailboxes)
    {
        foreach (Subscriber subscriber in _candidates)
        {
            bool hasMailbox = subscriber.Mailbox is not null;
            if (hasMailbox != toMailboxes || subscriber.IsHeld || !subscriber.MatchesHeader(frame))
            {
                continue;
            }

            if (subscriber.IsFromOwner(frame, _context.IsBus))
            {
                Give(subscriber, frame);
            }
            else if (MayBeFromNewOwner(subscriber, frame))
            {
                CheckOwner(subscriber, frame);
            }
        }
    }

    private bool MayBeFromNewOwner(Subscriber subscriber, Frame frame) =>
        subscriber.Tracker is { Current: not null, Name: var name }
        && !StandardNames.IsFixed(name)
        && frame.Type == DBusMessageType.Signal
        && frame.Text(HeaderField.Sender) is [':', ..] sender
        && !_trackers.IsOwner(sender);

    private void CheckOwner(Subscriber subscriber, Frame signal) => _ownerChecks.Check(subscriber.Tracker!, signal, vouched =>
        {
            if (_subscribers.Contains(subscriber))
            {
                Give(subscriber, vouched);
            }
        });

    private void FollowBusSignal(Frame frame)
    {
        if (!frame.Has(HeaderField.Interface, StandardNames.Bus))
        {
            return;
        }

        try
        {
            DBusReader body = frame.OpenBody();
            switch (frame.Text(HeaderField.Member), frame.Signature.Value)
            {
                case ("NameOwnerChanged", "sss") when _trackers.Find(body.ReadString()) is { } tracker:
                    body.ReadStringBytes();
                    tracker.SetOwner(body.ReadString() is { Length: > 0 } owner ? owner : null);
                    break;
                case ("NameAcquired" or "NameLost", "s")
                    when _currentLink().UniqueName is not { } self
                        || frame[HeaderField.Destination].IsEmpty
                        || frame.Has(HeaderField.Destination, self):
                    _ownedNames.Update(body.ReadString(), frame.Has(HeaderField.Member, "NameAcquired"));
                    break;
            }
        }
        catch (Exception error)
        {
            _context.Errors.Report($"{frame.Describe()} was ignored.", error);
        }
    }
}
