using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>A device as one adapter knows it: connecting, pairing, and the order in which BlueZ reports them.</summary>
internal sealed class DeviceObject
{
    // The kernel tries for this long to reach a device.
    private static readonly TimeSpan LongestConnecting = TimeSpan.FromSeconds(40);

    // BlueZ keeps a device that was only seen for this long.
    private static readonly TimeSpan TemporaryLife = TimeSpan.FromSeconds(30);

    private readonly AdapterObject _adapter;
    private readonly Station _peer;
    private readonly BusInterface _device;
    private readonly DeviceProperties _properties;
    private readonly List<AttributeObject> _attributes = [];
    private Call? _connectCall;
    private Call? _pairCall;
    private Call? _disconnectCall;
    private Alarm? _givingUp;
    private Alarm? _expiry;
    private bool _wasConnectable;

    public DeviceObject(AdapterObject adapter, Station peer)
    {
        _adapter = adapter;
        _peer = peer;
        Path = adapter.GetDevicePath(peer);
        _device = new BusInterface(Tree, Path, "org.bluez.Device1");
        _properties = new DeviceProperties(_device, peer, adapter.Path);
        _device.Methods["Connect"] = new(Connect);
        _device.Methods["Disconnect"] = new(Disconnect);
        _device.Methods["Pair"] = new(Pair);
        _device.Methods["CancelPairing"] = new(CancelPairing);
        _device.Setters["Blocked"] = SetBlocked;
        _device.AllowSetting("Trusted");
    }

    public ObjectPath Path { get; }

    public ObjectTree Tree => _adapter.Tree;

    public Link? Link { get; private set; }

    /// <summary>Whether BlueZ keeps it for good, as it does once a program has connected to it or it has paired.</summary>
    public bool IsLasting { get; private set; }

    /// <summary>What the adapter could do when the link was made. BlueZ 5.81 and later pair on it with that, whoever asks.</summary>
    public IoCapability LinkCapability { get; private set; }

    public void Export() => Tree.Add(Path, _device);

    public Dictionary<string, Variant> Store() => _properties.Store();

    public void Restore(Dictionary<string, Variant> stored)
    {
        _device.Announce(stored);
        IsLasting = true;
    }

    public void Remove()
    {
        // This keeps the end of the link from starting the time after which it would be forgotten.
        IsLasting = true;
        _expiry?.Cancel();
        GiveUpConnecting();
        Link?.Close();
        RemoveAttributes(_ => true);
        Tree.Remove(Path);
    }

    public void Hear(Advertisement advertisement)
    {
        _expiry?.Cancel();
        _wasConnectable |= advertisement.IsConnectable;
        _properties.Hear(advertisement);
    }

    public void OnScanEnded()
    {
        _device.Invalidate("RSSI", "TxPower");
        if (IsLasting || Link is not null)
        {
            return;
        }

        if (_wasConnectable)
        {
            ExpireLater();
        }
        else
        {
            _adapter.Forget(_peer);
        }
    }

    /// <summary>Makes the link that a call waits for, if the device can be reached now.</summary>
    public void ConnectIfAwaited()
    {
        bool isAwaited = Link is null && (_connectCall ?? _pairCall) is not null;
        if (!isAwaited || !_adapter.Station.IsOn || !_peer.OnAir.Any(advertisement => advertisement.IsConnectable))
        {
            return;
        }

        if (_peer.AcceptsConnections && !_device.Values["Blocked"].GetBoolean())
        {
            Link.Open(_adapter.Station, _peer);
        }
        else
        {
            GiveUpConnecting();
        }
    }

    public void GiveUpConnecting()
    {
        _givingUp?.Cancel();
        Take(ref _connectCall)?.Fail(BlueZErrors.Failed("le-connection-abort-by-local"));
        if (Link is null)
        {
            Take(ref _pairCall)?.Fail(BlueZErrors.Named("ConnectionAttemptFailed", "Page Timeout"));
        }
    }

    public void OnLinked(Link link)
    {
        Link = link;
        LinkCapability = _adapter.GetCapability(_pairCall?.Client);
        _givingUp?.Cancel();
        _expiry?.Cancel();
        _device.Update("Connected", true);
        Take(ref _connectCall)?.Reply();
    }

    public void ResolveServices()
    {
        _attributes.ForEach(attribute => attribute.RenewSubscription());
        ExportAttributes();
        _device.Update("ServicesResolved", true);
        if (_peer.Host is { } machine)
        {
            // BlueZ serves its adapter's name over GATT, and prefers a name that it reads there to the advertised one.
            _properties.Rename(machine.Alias);
        }

        if (_pairCall is not null)
        {
            _ = Link!.PairAsync(_adapter.Station, _pairCall.Client);
        }
    }

    /// <summary>Makes the objects below the device match what it offers now.</summary>
    public void ExportAttributes()
    {
        GattAttribute[] offered = [.. _peer.Attributes.Take(_peer.ExportLimit)];
        RemoveAttributes(exported => !offered.Contains(exported.Attribute));
        foreach (GattAttribute attribute in offered.Except(_attributes.ConvertAll(exported => exported.Attribute)))
        {
            _attributes.Add(new AttributeObject(this, attribute));
        }

        _properties.AddServices(_peer.Attributes.Where(attribute => attribute.Parent is null).Select(service => service.Uuid));
    }

    public void OnUnlinked()
    {
        Link = null;
        _attributes.ForEach(attribute => attribute.OnUnlinked());
        _device.Update("ServicesResolved", false);
        FailPairing("AuthenticationCanceled", "Authentication Canceled");
        _device.Update("Connected", false);
        Take(ref _disconnectCall)?.Reply();
        if (!IsLasting)
        {
            ExpireLater();
        }
    }

    public void OnPaired()
    {
        IsLasting = true;
        _device.Announce(new() { ["Bonded"] = true, ["Paired"] = true });
        Take(ref _pairCall)?.Reply();
    }

    public void OnPairingFailed() => FailPairing("AuthenticationFailed", "Authentication Failed");

    private static Call? Take(ref Call? waiting) => Interlocked.Exchange(ref waiting, null);

    private void Connect(Call call)
    {
        if (Link is not null)
        {
            call.Reply();
            return;
        }

        if (!_adapter.Station.IsOn)
        {
            throw BlueZErrors.Failed("Input/output error");
        }

        if ((_connectCall ?? _pairCall) is not null)
        {
            throw BlueZErrors.InProgress;
        }

        _connectCall = call;
        StartConnecting();
    }

    private void Disconnect(Call call)
    {
        FailPairing("AuthenticationCanceled", "Authentication Canceled");
        if (Link is null)
        {
            // BlueZ 5.66 gives this reason for Low Energy too.
            Take(ref _connectCall)?.Fail(BlueZErrors.Failed("br-connection-canceled"));
            GiveUpConnecting();
            call.Reply();
            return;
        }

        _disconnectCall = call;
        Link.Close();
    }

    private void Pair(Call call)
    {
        if ((_connectCall ?? _pairCall) is not null)
        {
            throw BlueZErrors.InProgress;
        }

        if (_device.Values["Paired"].GetBoolean())
        {
            throw BlueZErrors.AlreadyExists;
        }

        if (!_adapter.Station.IsOn)
        {
            throw BlueZErrors.Named("AuthenticationFailed", "Authentication Failed");
        }

        _pairCall = call;
        if (Link is null)
        {
            StartConnecting();
        }
        else
        {
            _ = Link.PairAsync(_adapter.Station, call.Client);
        }

        call.Client.WhenGone(() =>
        {
            if (_pairCall == call)
            {
                AbortPairing();
            }
        });
    }

    private void CancelPairing(Call call)
    {
        if (_pairCall is null)
        {
            // A call that comes too late undoes the pairing.
            _adapter.Station.Bonds.Remove(_peer);
            _device.Update("Paired", false);
            _device.Update("Bonded", false);
            throw BlueZErrors.DoesNotExist;
        }

        AbortPairing();
        call.Reply();
    }

    private void AbortPairing()
    {
        _givingUp?.Cancel();
        FailPairing("AuthenticationCanceled", "Authentication Canceled");
        Link?.Close();
    }

    private void FailPairing(string name, string message) => Take(ref _pairCall)?.Fail(BlueZErrors.Named(name, message));

    private void SetBlocked(Variant isBlocked)
    {
        _device.Update("Blocked", isBlocked);
        if (isBlocked.GetBoolean())
        {
            Link?.Close();
        }
    }

    private void StartConnecting()
    {
        IsLasting = true;
        _expiry?.Cancel();
        _givingUp = new Alarm(Tree, LongestConnecting, GiveUpConnecting);
        ConnectIfAwaited();
    }

    private void ExpireLater()
    {
        _expiry?.Cancel();
        _expiry = new Alarm(Tree, TemporaryLife, () => _adapter.Forget(_peer));
    }

    /// <summary>Children go before their parents.</summary>
    private void RemoveAttributes(Predicate<AttributeObject> isGone)
    {
        foreach (AttributeObject attribute in Enumerable.Reverse(_attributes.FindAll(isGone)))
        {
            _attributes.Remove(attribute);
            attribute.Remove();
        }
    }
}
