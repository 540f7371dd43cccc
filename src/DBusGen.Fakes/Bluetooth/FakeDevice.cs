using System.Globalization;
using DBusGen.Bluetooth;
using DBusGen.Fakes.BlueZWire;

namespace DBusGen.Fakes;

/// <summary>A peripheral that a test plays, such as a sensor. It does not advertise while it is connected.</summary>
public sealed class FakeDevice
{
    private readonly Station _station;
    private readonly Action<Station> _forget;

    internal FakeDevice(Station station, Action<Station> forget)
    {
        _station = station;
        _forget = forget;
    }

    /// <summary>Its address, in upper case.</summary>
    public string Address => _station.Address;

    /// <summary>Whether an adapter is connected to it.</summary>
    public bool IsConnected => Air.Read(() => _station.Links.Count > 0);

    /// <summary>Whether it has paired with an adapter that has not forgotten it since.</summary>
    public bool IsPaired => Air.Read(() => _station.Bonds.Keys.Any(adapter => adapter.Bonds.ContainsKey(_station)));

    /// <summary>How strongly it is heard, from -127 to 20 dBm, and -60 at first. A scan that is running hears the change.</summary>
    public int Rssi
    {
        get => Air.Read(() => _station.Rssi);
        set
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, -127);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, 20);
            Change(() =>
            {
                _station.Rssi = (short)value;
                Air.Broadcast(_station);
            });
        }
    }

    /// <summary>
    /// Whether adapters can reach it. Leaving drops its link. An attempt to connect then waits for its return, and fails after 40 seconds
    /// by the fake's clock.
    /// </summary>
    public bool IsInRange
    {
        get => Air.Read(() => _station.IsOn);
        set => Change(() => _station.Switch(value));
    }

    /// <summary>Whether it can be connected to. If not, each attempt fails at once, as often happens at the edge of the range.</summary>
    public bool AcceptsConnections
    {
        get => Air.Read(() => _station.AcceptsConnections);
        set => Change(() => _station.AcceptsConnections = value);
    }

    /// <summary>Whether it agrees to pair. A pairing that fails ends the link.</summary>
    public bool AcceptsPairing
    {
        get => Air.Read(() => _station.PlayedSide.Accepts);
        set => Change(() => _station.PlayedSide = _station.PlayedSide with { Accepts = value });
    }

    /// <summary>
    /// Six digits, which the program's agent must type, or else confirm, or else show. With null, or an agent that can do none of these,
    /// they pair without a code.
    /// </summary>
    public string? PairingCode
    {
        get => Air.Read(() => _station.PlayedSide.Code)?.ToString("D6", CultureInfo.InvariantCulture);
        set => Change(() => _station.PlayedSide = _station.PlayedSide with { Code = PlayedSide.ParseCode(value, nameof(value)) });
    }

    /// <summary>Whether <c>Connected</c> turns false right after each reply to <c>Connect</c>, with the services never resolved.</summary>
    internal bool DropsLinkAfterConnect
    {
        get => Air.Read(() => _station.DropsLinkAfterConnect);
        set => Change(() => _station.DropsLinkAfterConnect = value);
    }

    private Air Air => _station.Air;

    /// <summary>Advertises this from now on. A scan that is running hears it once.</summary>
    public void Advertise(Advertisement advertisement)
    {
        ArgumentNullException.ThrowIfNull(advertisement);
        Advertisement copy = Advertisements.Copy(advertisement);
        Change(() =>
        {
            _station.Advertisements[0] = copy;
            Air.Broadcast(_station);
        });
    }

    /// <summary>Drops its link, if it has one, and advertises again.</summary>
    public void Disconnect() => Air.Change(_station.DropLinks);

    /// <summary>Makes it lose its keys, as a factory reset does. It drops its link, and each later one until the adapter has forgotten it too.</summary>
    public void ForgetPairing() =>
        Change(() =>
        {
            _station.Bonds.Clear();
            _station.DropLinks();
        });

    /// <summary>Takes it away for good, and makes BlueZ forget it at once. Changing it afterwards throws.</summary>
    public void Remove()
    {
        lock (Air.Gate)
        {
            _station.Switch(false);
            Air.Stations.Remove(_station);
            _forget(_station);
        }
    }

    /// <summary>Makes <c>ServicesResolved</c> turn true with no GATT object there. Call it before connecting.</summary>
    internal void HoldGattObjects() => Change(() => _station.ExportLimit = 0);

    /// <summary>
    /// Exports the next objects that were held, or all. The order is a service, its first characteristic, that one's descriptors (the one
    /// for subscribing first), the next characteristic, and so on.
    /// </summary>
    internal void ReleaseGattObjects(int count = int.MaxValue) =>
        Change(() =>
        {
            _station.ExportLimit = (int)Math.Min(int.MaxValue, (long)_station.ExportLimit + count);
            _station.AnnounceAttributes();
        });

    private void Change(Action change)
    {
        lock (Air.Gate)
        {
            if (!Air.Stations.Contains(_station))
            {
                throw new InvalidOperationException($"The device {Address} has been removed.");
            }

            change();
        }
    }
}
