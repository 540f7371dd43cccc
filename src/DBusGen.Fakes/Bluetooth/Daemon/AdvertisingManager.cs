using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>Puts programs' advertisements on the air.</summary>
internal sealed class AdvertisingManager
{
    private const string AdvertisementInterface = "org.bluez.LEAdvertisement1";

    // What the kernel offers on an adapter without extended advertising.
    private const int MaxInstances = 5;

    private readonly Station _station;
    private readonly Registrations _registrations;

    public AdvertisingManager(AdapterObject adapter)
    {
        _station = adapter.Station;
        _registrations = new Registrations(adapter.Tree, ReadAsync);
        Interface = new BusInterface(adapter.Tree, adapter.Path, "org.bluez.LEAdvertisingManager1");
        Interface.Methods["RegisterAdvertisement"] = new(Register, "o", "a{sv}");
        Interface.Methods["UnregisterAdvertisement"] = new(_registrations.Unregister, "o");
        Interface.Values["SupportedIncludes"] = Variant.CreateArray("tx-power", "appearance", "local-name");
        AnnounceCounts();
    }

    public BusInterface Interface { get; }

    public void Close() => _registrations.Close();

    private void Register(Call call)
    {
        if (_registrations.Count == MaxInstances)
        {
            throw BlueZErrors.Named("NotPermitted", "Maximum advertisements reached");
        }

        _registrations.Register(call);
    }

    private async Task<IRegistered> ReadAsync(Client client, ObjectPath path)
    {
        Advertisement advertisement;
        try
        {
            var reply = await client
                .CallAsync(path, ObjectTree.Properties, "GetAll", Registrations.LongestReading, AdvertisementInterface)
                .ConfigureAwait(false);
            advertisement = Advertisements.Parse(reply.Single().GetDictionary<string, Variant>());
        }
        catch (Exception error) when (error is DBusException or InvalidCastException or InvalidOperationException or FormatException)
        {
            throw BlueZErrors.Failed("Failed to parse advertisement.");
        }

        if (!Advertisements.Fits(advertisement, withFlags: false))
        {
            throw BlueZErrors.Failed("Failed to parse advertisement.");
        }

        // BlueZ 5.66 does not count the flags of one that can be connected to, so that is refused at a later step.
        return Advertisements.Fits(advertisement, withFlags: advertisement.IsConnectable)
            ? new Instance(this, client, path, advertisement)
            : throw BlueZErrors.Failed("Failed to register advertisement");
    }

    private void AnnounceCounts()
    {
        int count = _station.Advertisements.Count;
        Interface.Announce(new() { ["SupportedInstances"] = (byte)(MaxInstances - count), ["ActiveInstances"] = (byte)count });
    }

    private sealed class Instance(AdvertisingManager manager, Client client, ObjectPath path, Advertisement advertisement) : IRegistered
    {
        private readonly Station _station = manager._station;

        public void Start()
        {
            _station.Advertisements.Add(advertisement);
            manager.AnnounceCounts();
            _station.Air.Broadcast(_station);
        }

        public void End(bool isByBlueZ)
        {
            if (_station.Advertisements.Remove(advertisement))
            {
                manager.AnnounceCounts();
            }

            if (isByBlueZ)
            {
                client.Tell(path, AdvertisementInterface, "Release");
            }
        }
    }
}
