using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>One radio: an adapter of the machine, or a device or central that the test plays.</summary>
internal sealed class Station(Air air, string address)
{
    private int _lastHandle;

    public Air Air => air;

    public string Address => address;

    /// <summary>What bluetoothd makes of this radio. It is null for what the test plays, and while bluetoothd is stopped.</summary>
    public AdapterObject? Host { get; set; }

    /// <summary>For an adapter, whether it is powered, and otherwise whether it is in range.</summary>
    public bool IsOn { get; private set; } = true;

    public short Rssi { get; set; } = -60;

    public List<Advertisement> Advertisements { get; } = [];

    /// <summary>Its services, characteristics and descriptors, each after its parent.</summary>
    public List<GattAttribute> Attributes { get; } = [];

    public List<Link> Links { get; } = [];

    /// <summary>The radios whose keys it has, and how good those are.</summary>
    public Dictionary<Station, GattSecurity> Bonds { get; } = [];

    public bool AcceptsConnections { get; set; } = true;

    /// <summary>How a radio that the test plays takes part in pairing.</summary>
    public PlayedSide PlayedSide { get; set; } = new(null, Accepts: true);

    /// <summary>Whether each link ends right after the reply to Connect.</summary>
    public bool DropsLinkAfterConnect { get; set; }

    /// <summary>How many of <see cref="Attributes"/> BlueZ exports.</summary>
    public int ExportLimit { get; set; } = int.MaxValue;

    /// <summary>A radio stops advertising while a central is connected to it.</summary>
    public IReadOnlyList<Advertisement> OnAir => IsOn && !Links.Exists(link => link.Peripheral == this) ? Advertisements : [];

    public void Switch(bool isOn)
    {
        IsOn = isOn;
        if (!isOn)
        {
            DropLinks();
        }

        air.Broadcast(this);
    }

    public void DropLinks() => Array.ForEach([.. Links], link => link.Close());

    public void AddAttributes(IEnumerable<GattAttribute> attributes)
    {
        foreach (GattAttribute attribute in attributes)
        {
            attribute.Handle = ++_lastHandle;
            Attributes.Add(attribute);
        }

        AnnounceAttributes();
    }

    public void RemoveAttributes(IReadOnlyCollection<GattAttribute> attributes)
    {
        Attributes.RemoveAll(attributes.Contains);
        foreach (GattAttribute attribute in attributes)
        {
            attribute.EndSubscriptions();
        }

        AnnounceAttributes();
    }

    /// <summary>Tells those who are connected that its services have changed.</summary>
    public void AnnounceAttributes()
    {
        foreach (Link link in Links)
        {
            link.Other(this).Host?.FindDevice(this)?.ExportAttributes();
        }
    }
}
