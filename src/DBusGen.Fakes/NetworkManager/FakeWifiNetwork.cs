using DBusGen.Fakes.NetworkWire;
using DBusGen.NetworkManager;

namespace DBusGen.Fakes;

/// <summary>A Wi-Fi network around a <see cref="FakeNetworkManager"/>.</summary>
public sealed class FakeWifiNetwork
{
    private readonly Machine _machine;

    internal FakeWifiNetwork(Machine machine, Ssid ssid, WifiSecurity security)
    {
        _machine = machine;
        Number = machine.NextNumber();
        Ssid = ssid;
        Security = security;
    }

    /// <summary>Its name.</summary>
    public Ssid Ssid { get; }

    /// <summary>How it is protected.</summary>
    public WifiSecurity Security { get; }

    /// <summary>What the next join must give.</summary>
    public string? Password
    {
        get => _machine.Read(() => field);
        set => _machine.Change(() => field = value);
    }

    /// <summary>How well it is heard, from 0 to 100, and 70 at first.</summary>
    public int Strength
    {
        get => _machine.Read(() => field);
        set =>
            _machine.Change(() =>
                field = value is >= 0 and <= 100
                    ? value
                    : throw new ArgumentOutOfRangeException(nameof(value), value, "It is a percentage.")
            );
    } = 70;

    /// <summary>Whether it can be reached. Leaving drops its connections.</summary>
    public bool IsInRange
    {
        get => _machine.Read(() => field);
        set => _machine.Change(() => field = value);
    } = true;

    /// <summary>Whether scans leave its name out.</summary>
    public bool IsHidden
    {
        get => _machine.Read(() => field);
        set => _machine.Change(() => field = value);
    }

    /// <summary>Whether it has DHCP. If not, a join fails unless it has a static address.</summary>
    public bool GivesAddresses
    {
        get => _machine.Read(() => field);
        set => _machine.Change(() => field = value);
    } = true;

    /// <summary>Whether a join comes to an end. With false, it lasts until it is cancelled or this is set again.</summary>
    public bool Answers
    {
        get => _machine.Read(() => field);
        set => _machine.Change(() => field = value);
    } = true;

    internal int Number { get; }
}
