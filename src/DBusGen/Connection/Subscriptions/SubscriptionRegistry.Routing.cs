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
            bool isOfStranger = !_index.FindCandidates(frame, _candidates);
            if (frame.Type == DBusMessageType.Signal && _context.IsBus && frame.Has(HeaderField.Sender, StandardNames.Bus))
            {
                FollowBusSignal(frame);
            }

            // Caches first, so that no callback sees a change that they have yet to take in.
            Offer(frame, toMailboxes: false);
            Offer(frame, toMailboxes: true);
            if (isOfStranger && frame.Type == DBusMessageType.Signal && _trackers.Count > 0 && frame[HeaderField.Sender] is [(byte)':', ..])
            {
                CheckWhetherFromNewOwner(frame);
            }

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
            if (hasMailbox == toMailboxes && Wants(subscriber, frame))
            {
                Give(subscriber, frame);
            }
        }
    }

    private static bool Wants(Subscriber subscriber, Frame frame) => !subscriber.IsHeld && subscriber.MatchesHeader(frame);

    private void CheckWhetherFromNewOwner(Frame signal)
    {
        if (_ownerChecks.Doubted is { } doubted)
        {
            TryHoldFor(doubted, signal);
        }
        else if (_ownerChecks.TryBeginSearch())
        {
            foreach (NameTracker tracker in _trackers.All)
            {
                if (tracker.Current is not null && !StandardNames.IsFixed(tracker.Name) && TryHoldFor(tracker, signal))
                {
                    return;
                }
            }
        }
    }

    /// <summary>Keeps a signal for those who would want it from this name's owner, until the bus has said who that is.</summary>
    private bool TryHoldFor(NameTracker tracker, Frame signal)
    {
        _candidates.Clear();
        _index.FindCandidates(tracker.Name, signal, _candidates);
        List<Subscriber> interested = _candidates.FindAll(subscriber => Wants(subscriber, signal));
        foreach (Subscriber subscriber in interested)
        {
            _ownerChecks.Doubted = tracker;
            _ownerChecks.Check(tracker, signal, vouched =>
            {
                if (_subscribers.Contains(subscriber))
                {
                    Give(subscriber, vouched);
                }
            });
        }

        return interested.Count > 0;
    }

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
