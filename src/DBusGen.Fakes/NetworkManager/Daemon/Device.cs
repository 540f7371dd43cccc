using Sections = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;

namespace DBusGen.Fakes.NetworkWire;

/// <summary>A network interface, with NetworkManager's numbers for its states.</summary>
internal sealed class Device(int number, string name, bool isWifi)
{
    public const uint Unavailable = 20;
    public const uint Disconnected = 30;
    public const uint Preparing = 40;
    public const uint NeedsAuthentication = 60;
    public const uint Activated = 100;
    public const uint Deactivating = 110;
    public const uint Failed = 120;

    public int Number => number;

    public ObjectPath Path { get; } = $"{Machine.Root}/Devices/{number}";

    public string Name => name;

    public bool IsWifi => isWifi;

    public uint State { get; set; } = Disconnected;

    public Link? Link { get; set; }

    public long LastScan { get; set; }

    /// <summary>Set by a user's disconnecting, until the next activation.</summary>
    public bool StaysDown { get; set; }
}

/// <summary>An active connection.</summary>
internal sealed class Link(ObjectPath path, Profile profile)
{
    public const uint Up = 2;

    public ObjectPath Path => path;

    public Profile Profile => profile;

    /// <summary>The settings that are in effect, which an edit of the profile does not change.</summary>
    public Sections Applied { get; set; } = profile.Settings;

    public FakeWifiNetwork? Network { get; set; }

    public uint State { get; set; } = 1;
}
