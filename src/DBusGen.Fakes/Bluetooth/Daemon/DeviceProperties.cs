using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>The properties that say what a device is. What it advertises adds to what is known, and takes nothing away.</summary>
internal sealed class DeviceProperties
{
    private static readonly string[] Stored = ["Name", "Alias", "Appearance", "UUIDs", "Trusted", "Blocked", "Paired", "Bonded"];

    private readonly BusInterface _device;
    private readonly Station _peer;
    private readonly Dictionary<ushort, Variant> _manufacturerData = [];
    private readonly Dictionary<string, Variant> _serviceData = [];

    public DeviceProperties(BusInterface device, Station peer, ObjectPath adapter)
    {
        _device = device;
        _peer = peer;
        device.Announce(
            new()
            {
                ["Address"] = peer.Address,
                ["AddressType"] = "public",
                ["Alias"] = DefaultAlias,
                ["Paired"] = false,
                ["Bonded"] = false,
                ["Trusted"] = false,
                ["Blocked"] = false,
                ["LegacyPairing"] = false,
                ["Connected"] = false,
                ["UUIDs"] = Array.Empty<string>(),
                ["Adapter"] = adapter,
                ["ServicesResolved"] = false,
            }
        );
        device.Setters["Alias"] = value => device.Update("Alias", value.GetString().Length > 0 ? value : DefaultAlias);
    }

    private Variant DefaultAlias => _device.Values.GetValueOrDefault("Name", _peer.Address.Replace(':', '-'));

    public Dictionary<string, Variant> Store() => _device.Values.Where(value => Stored.Contains(value.Key)).ToDictionary();

    /// <summary>Announces what is new. Data is announced each time, as it is to a scan that asks for duplicates.</summary>
    public void Hear(Advertisement advertisement)
    {
        Dictionary<string, Variant> heard = new() { ["RSSI"] = _peer.Rssi, ["UUIDs"] = ListServicesWith(advertisement.Services) };
        if (advertisement.Name is { } name)
        {
            heard["Name"] = name;
            heard["Alias"] = ChooseAlias(name);
        }

        if (advertisement.Appearance is { } appearance)
        {
            heard["Appearance"] = appearance;
        }

        if (advertisement.IncludesTxPower)
        {
            heard["TxPower"] = (short)0;
        }

        var news = heard.Where(value => !_device.Values.Contains(value)).ToDictionary();
        foreach ((ushort company, byte[] data) in advertisement.ManufacturerData)
        {
            _manufacturerData[company] = data;
            news["ManufacturerData"] = Variant.CreateDictionary(_manufacturerData);
        }

        foreach ((BluetoothUuid service, byte[] data) in advertisement.ServiceData)
        {
            _serviceData[service.ToString()] = data;
            news["ServiceData"] = Variant.CreateDictionary(_serviceData);
        }

        _device.Announce(news);
    }

    public void Rename(string name)
    {
        _device.Update("Alias", ChooseAlias(name));
        _device.Update("Name", name);
    }

    public void AddServices(IEnumerable<BluetoothUuid> services) => _device.Update("UUIDs", ListServicesWith(services));

    /// <summary>The alias follows the name, unless a program has set it.</summary>
    private Variant ChooseAlias(string name) => _device.Values["Alias"] == DefaultAlias ? name : _device.Values["Alias"];

    private string[] ListServicesWith(IEnumerable<BluetoothUuid> services) =>
        [.. _device.Values["UUIDs"].GetArray<string>().Union(services.Select(service => service.ToString()))];
}
