using System.Text.RegularExpressions;
using DBusGen.Bluetooth;
using DBusGen.Fakes.BlueZWire;

namespace DBusGen.Fakes;

/// <summary>
/// A fake of bluetoothd, with Low Energy adapters and devices that all hear each other. It starts with none. They outlast a restart, as do
/// pairings and the devices that were connected to, while links, scans and all that programs registered end.
/// </summary>
public sealed partial class FakeBlueZ : FakeService
{
    private readonly Air _air = new();
    private readonly List<FakeAdapter> _adapters = [];
    private (ObjectTree Tree, AgentManager Agents)? _run;

    private FakeBlueZ(string address, DBusConnectionOptions? options)
        : base(address, options, "org.bluez") { }

    /// <summary>Starts it as <c>org.bluez</c>.</summary>
    /// <param name="address">The bus's address.</param>
    /// <param name="options">For the fake's own connection. Its clock ends an attempt to connect, and makes BlueZ forget a device.</param>
    public static Task<FakeBlueZ> StartAsync(string address, DBusConnectionOptions? options = null) =>
        LaunchAsync(new FakeBlueZ(address, options));

    /// <summary>Plugs in an adapter, which is on, under the first free name from <c>hci0</c> on.</summary>
    public FakeAdapter AddAdapter()
    {
        lock (_air.Gate)
        {
            _adapters.RemoveAll(adapter => adapter.IsRemoved);
            string name = Enumerable
                .Range(0, _adapters.Count + 1)
                .Select(number => $"hci{number}")
                .First(candidate => !_adapters.Exists(adapter => adapter.Name == candidate));
            var station = new Station(_air, _air.CreateAddress());
            var added = new FakeAdapter(name, station);
            _air.Stations.Add(station);
            _adapters.Add(added);
            if (_run is var (tree, agents))
            {
                added.Attach(tree, agents);
            }

            return added;
        }
    }

    /// <summary>Puts a device in range of every adapter. BlueZ learns of it by a scan.</summary>
    /// <param name="address">Such as <c>C0:98:E5:00:12:AB</c>.</param>
    /// <param name="advertisement">What scans hear of it.</param>
    /// <param name="characteristics">What it offers once it is connected.</param>
    /// <exception cref="ArgumentException">The address is malformed or taken, or a characteristic belongs to a device already.</exception>
    public FakeDevice AddDevice(string address, Advertisement advertisement, params IEnumerable<FakeCharacteristic> characteristics)
    {
        ArgumentNullException.ThrowIfNull(address);
        ArgumentNullException.ThrowIfNull(advertisement);
        ArgumentNullException.ThrowIfNull(characteristics);
        if (!AddressForm().IsMatch(address))
        {
            throw new ArgumentException($"'{address}' is not a Bluetooth address, such as 'C0:98:E5:00:12:AB'.", nameof(address));
        }

        FakeCharacteristic[] offered = [.. characteristics];
        var station = new Station(_air, address.ToUpperInvariant());
        station.Advertisements.Add(Advertisements.Copy(advertisement));
        lock (_air.Gate)
        {
            if (_air.Stations.Exists(other => other.Address == station.Address))
            {
                throw new ArgumentException($"There is a device or adapter {station.Address} already.", nameof(address));
            }

            if (
                Array.Exists(offered, characteristic => characteristic is not { IsFree: true })
                || offered.Distinct().Count() < offered.Length
            )
            {
                throw new ArgumentException("A characteristic is null, or belongs to a device already.", nameof(characteristics));
            }

            foreach (var members in offered.GroupBy(characteristic => characteristic.Service))
            {
                var service = new GattAttribute(station, null, members.Key);
                station.AddAttributes([service, .. members.SelectMany(characteristic => characteristic.Attach(service))]);
            }

            _air.Stations.Add(station);
            _air.Broadcast(station);
            return new FakeDevice(station, Forget);
        }
    }

    private protected override void OnStarting(DBusConnection connection)
    {
        var tree = new ObjectTree(connection, _air.Gate, ObjectPath.Root);
        lock (_air.Gate)
        {
            var agents = new AgentManager(tree);
            _run = (tree, agents);
            _adapters.RemoveAll(adapter => adapter.IsRemoved);
            _adapters.ForEach(adapter => adapter.Attach(tree, agents));
        }
    }

    private protected override void OnStopped()
    {
        lock (_air.Gate)
        {
            _run = null;
            _adapters.ForEach(adapter => adapter.Detach());
        }
    }

    private protected override void OnDisposed() => _air.End();

    [GeneratedRegex(@"^[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}\z")]
    private static partial Regex AddressForm();

    private void Forget(Station device) => _adapters.ForEach(adapter => adapter.Forget(device));
}
