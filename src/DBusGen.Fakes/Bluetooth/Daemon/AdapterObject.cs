namespace DBusGen.Fakes.BlueZWire;

/// <summary>An adapter as one run of bluetoothd shows it, with the devices that it knows.</summary>
internal sealed class AdapterObject
{
    private const string MachineName = "fake";

    private readonly AgentManager _agents;
    private readonly BusInterface _adapter;
    private readonly AdvertisingManager _advertising;
    private readonly GattManager _applications;
    private readonly Dictionary<Station, DeviceObject> _devices = [];

    public AdapterObject(ObjectTree tree, AgentManager agents, string name, Station station, AdapterStorage storage)
    {
        Tree = tree;
        Path = $"/org/bluez/{name}";
        Station = station;
        Storage = storage;
        _agents = agents;
        _adapter = DescribeAdapter();
        Discovery = new Discovery(this, _adapter);
        _advertising = new AdvertisingManager(this);
        _applications = new GattManager(this);
        tree.Add(Path, _adapter, _applications.Interface, _advertising.Interface);
        foreach ((Station peer, Dictionary<string, Variant> stored) in storage.Devices)
        {
            AddDevice(peer, device => device.Restore(stored));
        }
    }

    public ObjectTree Tree { get; }

    public ObjectPath Path { get; }

    public Station Station { get; }

    public AdapterStorage Storage { get; }

    public Discovery Discovery { get; }

    public string Alias => _adapter.Values["Alias"].GetString();

    public DeviceObject[] Devices => [.. _devices.Values];

    private string PowerState =>
        Station.IsOn ? "on"
        : Storage.IsBlocked ? "off-blocked"
        : "off";

    public DeviceObject? FindDevice(Station peer) => _devices.GetValueOrDefault(peer);

    public ObjectPath GetDevicePath(Station peer) => Path.Append($"dev_{peer.Address.Replace(':', '_')}");

    public IoCapability GetCapability(Client? requester) => _agents.Choose(requester)?.Capability ?? IoCapability.NoInputNoOutput;

    public IPairingSide CreatePairingSide(Station peer, Client? requester)
    {
        IoCapability capability = requester is null ? GetCapability(null) : FindDevice(peer)!.LinkCapability;
        return new AgentSide(_agents.Choose(requester), capability, GetDevicePath(peer));
    }

    public void SetPowered(bool isOn)
    {
        bool wasIdle = Station.IsOn && !Discovery.IsRunning;
        Station.Switch(isOn);
        _adapter.Update("PowerState", PowerState);
        _adapter.Update("Powered", isOn);
        if (!isOn)
        {
            Array.ForEach(Devices, device => device.GiveUpConnecting());
            Discovery.EndAll();
            if (wasIdle)
            {
                // BlueZ announces this even if nobody was scanning.
                _adapter.Announce(new() { ["Discovering"] = false });
            }
        }
    }

    public void OnAdvertised(Station sender)
    {
        if (Discovery.HearsLowEnergy)
        {
            foreach (var advertisement in sender.OnAir)
            {
                if (FindDevice(sender) is { } known)
                {
                    known.Hear(advertisement);
                }
                else
                {
                    AddDevice(sender, device => device.Hear(advertisement));
                }
            }
        }

        FindDevice(sender)?.ConnectIfAwaited();
    }

    public void OnIncomingLink(Station central)
    {
        if (FindDevice(central) is null)
        {
            AddDevice(central, null);
        }
    }

    /// <summary>Disconnects a device, and forgets it with its keys.</summary>
    public void Forget(Station peer)
    {
        FindDevice(peer)?.Remove();
        _devices.Remove(peer);
        Storage.Devices.Remove(peer);
        Station.Bonds.Remove(peer);
    }

    /// <summary>Ends it, when the adapter is unplugged or bluetoothd has stopped. In the second case no message gets out.</summary>
    public void Close()
    {
        Station.Switch(false);
        Discovery.EndAll();
        foreach ((Station peer, DeviceObject device) in _devices)
        {
            if (device.IsLasting)
            {
                Storage.Devices[peer] = device.Store();
            }

            device.Remove();
        }

        _devices.Clear();
        Storage.Settings = _adapter
            .Values.Where(value => value.Key is "Alias" or "DiscoverableTimeout" or "PairableTimeout")
            .ToDictionary();
        _applications.Close();
        _advertising.Close();
        Station.Host = null;
        Tree.Remove(Path);
    }

    private BusInterface DescribeAdapter()
    {
        var adapter = new BusInterface(Tree, Path, "org.bluez.Adapter1")
        {
            Values =
            {
                ["Address"] = Station.Address,
                ["AddressType"] = "public",
                ["Name"] = MachineName,
                ["Alias"] = MachineName,
                ["Class"] = 0u,
                ["Powered"] = Station.IsOn,
                ["PowerState"] = PowerState,
                ["Discoverable"] = false,
                ["DiscoverableTimeout"] = 180u,
                ["Pairable"] = true,
                ["PairableTimeout"] = 0u,
                ["Discovering"] = false,
                ["UUIDs"] = Array.Empty<string>(),
                ["Roles"] = Storage.HasLowEnergy ? Variant.CreateArray("central", "peripheral") : Array.Empty<string>(),
            },
        };
        adapter.Announce(Storage.Settings);
        adapter.AllowSetting("Discoverable", "DiscoverableTimeout", "Pairable", "PairableTimeout");
        adapter.Setters["Alias"] = value => adapter.Update("Alias", value.GetString().Length > 0 ? value : MachineName);
        adapter.Setters["Powered"] = value => SetPowered(value.GetBoolean());
        adapter.FindRefusal = (property, value) =>
            property == "Powered" && value.GetBoolean() && Storage.IsBlocked
                ? BlueZErrors.Named("Blocked", "Blocked through rfkill")
                : null;
        adapter.Methods["RemoveDevice"] = new(RemoveDevice, "o");
        return adapter;
    }

    private void AddDevice(Station peer, Action<DeviceObject>? prepare)
    {
        var device = new DeviceObject(this, peer);
        _devices.Add(peer, device);
        prepare?.Invoke(device);
        device.Export();
    }

    private void RemoveDevice(Call call)
    {
        ObjectPath path = call.Arguments[0].GetObjectPath();
        Station peer = _devices.Keys.FirstOrDefault(known => GetDevicePath(known) == path) ?? throw BlueZErrors.DoesNotExist;
        if (!Station.IsOn)
        {
            throw BlueZErrors.NotReady;
        }

        Forget(peer);
        call.Reply();
    }
}
