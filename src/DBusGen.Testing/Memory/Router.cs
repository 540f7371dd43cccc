namespace DBusGen.Testing.Memory;

/// <summary>One run of a bus, from its start until it is killed: who is connected, and where each message goes. Hold the bus's lock.</summary>
internal sealed class Router
{
    private readonly List<Peer> _peers = [];
    private readonly BusObject _busObject;
    private uint _lastSerial;
    private int _nextPeerNumber;

    public Router(BusSetup setup)
    {
        Setup = setup;
        setup.Guids.Add(Guid);
        Names = new NameRegistry(this);
        Activations = new Activations(this);
        _busObject = new BusObject(this);
    }

    public BusSetup Setup { get; }

    public string Guid { get; } = AuthText.NewGuid();

    public NameRegistry Names { get; }

    public Activations Activations { get; }

    public PendingCalls PendingCalls { get; } = new();

    public IReadOnlyList<Peer> Peers => _peers;

    public bool IsIdle => _peers.TrueForAll(static peer => peer.Transport.IsIdle);

    public Transport Accept(DBusCredentials credentials)
    {
        var peer = new Peer(this, credentials);
        _peers.Add(peer);
        return peer.Transport;
    }

    /// <summary>Takes a message from a connection.</summary>
    public void Route(Peer sender, DBusMessage message)
    {
        bool isHello = message is { Type: DBusMessageType.MethodCall, Destination: StandardNames.Bus, Member: "Hello" };
        if (sender.Name is null && isHello)
        {
            sender.Name = $":1.{_nextPeerNumber}";
            _nextPeerNumber++;
        }

        var envelope = new Envelope(message with { Sender = sender.Name }, sender);
        try
        {
            Dispatch(envelope, sender);
        }
        catch (DBusException refusal)
        {
            Refuse(sender, message.Serial, refusal);
        }
        finally
        {
            envelope.Release();
        }
    }

    /// <summary>Passes a connection's message to the one that it is addressed to, or tells the sender why not.</summary>
    public void Forward(Envelope envelope, Peer addressee)
    {
        Peer sender = envelope.Origin!;
        if (envelope.Message.ReplySerial != 0)
        {
            PendingCalls.NoteReply(addressee, envelope.Message.ReplySerial, sender);
        }

        if (FindRefusal(envelope, addressee) is { } refusal)
        {
            Refuse(sender, envelope.Message.Serial, refusal);
            return;
        }

        if (envelope.WantsReply)
        {
            PendingCalls.Add(sender, envelope.Message.Serial, addressee);
        }

        Deliver(envelope, addressee);
        DeliverByRules(envelope, addressee, toMonitors: false);
    }

    /// <summary>Sends one of the bus's own signals, to one connection or to all that want it.</summary>
    public void Announce(Peer? addressee, string member, params ReadOnlySpan<Variant> arguments) =>
        Send(DBusMessage.CreateSignal(StandardNames.BusPath, StandardNames.Bus, member, arguments), addressee);

    public void Reply(Envelope call, DBusMessage reply) => Send(reply, call.Origin);

    /// <summary>Like dbus-daemon, the bus sends an error for any message that it refuses, even one that wants no reply.</summary>
    public void Refuse(Peer sender, uint serial, DBusException refusal)
    {
        DBusMessage refused = DBusMessage.CreateCall(null, ObjectPath.Root, null, "Any") with { Serial = serial };
        Send(refused.CreateError(refusal.ErrorName, refusal.Message), sender);
    }

    /// <summary>Fails the calls that a connection has yet to answer, since it is leaving or becoming a monitor.</summary>
    public void FailCallsTo(Peer leaver)
    {
        var left = new DBusException(DBusErrors.NoReply, $"{leaver.Name} left the bus without replying.");
        PendingCalls.RemoveAllOf(leaver).ForEach(call => Refuse(call.Caller, call.Serial, left));
    }

    public void Disconnect(Peer peer)
    {
        if (!_peers.Remove(peer))
        {
            return;
        }

        peer.Close();

        // Newest first, so that the unique name goes last.
        while (peer.Names is [.., var name])
        {
            Names.Release(peer, name);
        }

        FailCallsTo(peer);
    }

    public void Stop()
    {
        _peers.ForEach(static peer => peer.Close());
        _peers.Clear();
        Activations.Stop();
    }

    private void Dispatch(Envelope envelope, Peer sender)
    {
        DBusMessage message = envelope.Message;
        if (sender.Name is null && message.Destination is not (null or StandardNames.Bus))
        {
            Disconnect(sender);
            return;
        }

        Peer? addressee = message.Destination is null ? null : Names.FindOwner(message.Destination);
        Capture(envelope, addressee);
        if (addressee is not null)
        {
            Forward(envelope, addressee);
        }
        else if (message is { Destination: null, Type: DBusMessageType.Signal })
        {
            DeliverByRules(envelope, null, toMonitors: false);
        }
        else if (message.Destination is null or StandardNames.Bus)
        {
            Tap.Intercept(Setup.Taps, envelope, null, () => AnswerAsBus(envelope));
        }
        else if (message.Flags.HasFlag(DBusMessageFlags.NoAutoStart))
        {
            throw new DBusException(DBusErrors.NameHasNoOwner, $"The name {message.Destination} has no owner.");
        }
        else
        {
            Activations.Await(message.Destination, envelope);
        }
    }

    private void AnswerAsBus(Envelope envelope)
    {
        Peer caller = envelope.Origin!;
        if (caller.IsClosed || envelope.Message.Type != DBusMessageType.MethodCall)
        {
            return;
        }

        try
        {
            _busObject.Answer(envelope);
            DeliverByRules(envelope, null, toMonitors: false);
        }
        catch (DBusException refusal)
        {
            Refuse(caller, envelope.Message.Serial, refusal);
        }
    }

    private DBusException? FindRefusal(Envelope envelope, Peer addressee)
    {
        if (addressee.IsQueueFull)
        {
            return new(DBusErrors.LimitsExceeded, $"The message was refused, because {addressee.Name} has a full message queue.");
        }

        if (envelope.WantsReply && PendingCalls.CountOf(envelope.Origin!) >= Setup.Limits.PendingCalls)
        {
            return new(DBusErrors.LimitsExceeded, $"A connection may have at most {Setup.Limits.PendingCalls} pending replies.");
        }

        return envelope.Message.Handles.Count > 0 && !addressee.TakesHandles
            ? new(DBusErrors.NotSupported, $"{addressee.Name} does not take file descriptors.")
            : null;
    }

    /// <summary>Sends a message of the bus's own. A connection whose queue is full does not get it.</summary>
    private void Send(DBusMessage message, Peer? addressee)
    {
        _lastSerial++;
        var envelope = new Envelope(message with { Sender = StandardNames.Bus, Destination = addressee?.Name, Serial = _lastSerial }, null);
        Capture(envelope, addressee);
        if (addressee is null)
        {
            DeliverByRules(envelope, null, toMonitors: false);
        }
        else if (!addressee.IsQueueFull)
        {
            Deliver(envelope, addressee);
        }

        envelope.Release();
    }

    /// <summary>Shows a message to the taps and the monitors, whatever becomes of it afterwards.</summary>
    private void Capture(Envelope envelope, Peer? addressee)
    {
        Array.ForEach(Setup.Taps, tap => tap.OnArrival(envelope));
        DeliverByRules(envelope, addressee, toMonitors: true);
    }

    private void DeliverByRules(Envelope envelope, Peer? addressee, bool toMonitors)
    {
        foreach (Peer peer in _peers)
        {
            bool mayGet = peer.IsMonitor == toMonitors && peer != addressee && (peer.TakesHandles || envelope.Message.Handles.Count == 0);
            if (mayGet && (toMonitors || !peer.IsQueueFull) && peer.Rules.Match(envelope, addressee, Names))
            {
                Deliver(envelope, peer);
            }
        }
    }

    private void Deliver(Envelope envelope, Peer recipient) =>
        Tap.Intercept(Setup.Taps, envelope, recipient, () => recipient.Transport.Deliver(envelope.Bytes, envelope));
}
