using System.Runtime.CompilerServices;

namespace DBusGen.Bluetooth;

/// <summary>
/// One scan. BlueZ merges the filters of all programs and tells everybody everything, so the filtering is done here.
/// </summary>
internal sealed class Scan : IAsyncDisposable
{
    // BlueZ has this property only for devices that were heard in the present scan.
    private const string Rssi = "RSSI";

    private static readonly string[] Advertised = [Rssi, "ManufacturerData", "ServiceData", "Name", "UUIDs", "TxPower"];

    private readonly AdapterProxy _adapter;
    private readonly ScanFilter _filter;
    private readonly ObjectListener _listener;
    private readonly EventQueue<ObjectChange> _changes = new();
    private Dictionary<ObjectPath, BlueZObject> _devices = [];
    private ObjectTurns.Share? _discovery;

    public Scan(AdapterProxy adapter, ScanFilter filter)
    {
        _adapter = adapter;
        _filter = filter;
        _listener = new ObjectListener(adapter.Connection, adapter.Path, OnChange, _changes.End);
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await _listener.StartAsync(cancellationToken).ConfigureAwait(false);
        BlueZObject[] known = await BlueZ.ListAsync(_adapter.Connection, _adapter.Path, cancellationToken).ConfigureAwait(false);
        _devices = known.Where(found => found.Interface == BlueZ.Device).ToDictionary(device => device.Path);
        _discovery = await ObjectTurns
            .Of(_adapter.Connection)
            .ShareAsync(_adapter.Path, "scan", _filter.Transport, StartDiscoveryAsync, StopDiscoveryAsync, cancellationToken)
            .ConfigureAwait(false);
    }

    public async IAsyncEnumerable<DeviceInfo> ReadAllAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        // If another scan has heard a device, BlueZ says no more of it until something changes.
        foreach (BlueZObject device in _devices.Values)
        {
            if (DescribeIfWanted(device) is { } heard)
            {
                yield return heard;
            }
        }

        await foreach (ObjectChange change in _changes.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            if (Apply(change) is { } device && Advertised.Any(change.Object.Values.ContainsKey) && DescribeIfWanted(device) is { } heard)
            {
                yield return heard;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        _listener.Dispose();
        _changes.Dispose();
        if (_discovery is not null)
        {
            await _discovery.DisposeAsync().ConfigureAwait(false);
        }
    }

    private void OnChange(ObjectChange change)
    {
        switch (change.Object.Interface)
        {
            case BlueZ.Device:
                _changes.Add(change);
                break;
            case BlueZ.Adapter when change.Kind == ChangeKind.Removed:
                _changes.End(BluetoothAdapter.Gone(_adapter.Path));
                break;
            case BlueZ.Adapter when change.Object.GetFlag(nameof(IAdapter.Powered)) == false:
                _changes.End(new BluetoothException(BluetoothError.NotReady, $"The adapter {_adapter.Path.Name} was turned off."));
                break;
        }
    }

    private BlueZObject? Apply(ObjectChange change)
    {
        ObjectPath path = change.Object.Path;
        if (change.Kind == ChangeKind.Removed)
        {
            _devices.Remove(path);
        }
        else if (change.Kind == ChangeKind.Added)
        {
            _devices[path] = change.Object;
        }
        else if (_devices.TryGetValue(path, out BlueZObject? device))
        {
            Array.ForEach(change.Invalidated, name => device.Values.Remove(name));
            foreach ((string name, Variant value) in change.Object.Values)
            {
                device.Values[name] = value;
            }
        }

        return _devices.GetValueOrDefault(path);
    }

    private DeviceInfo? DescribeIfWanted(BlueZObject device)
    {
        if (!device.Values.ContainsKey(Rssi))
        {
            return null;
        }

        var described = new DeviceInfo(_adapter.Connection, device);
        return _filter.Matches(described) ? described : null;
    }

    private async Task<bool> StartDiscoveryAsync(IReadOnlyList<object?> otherTransports)
    {
        string attempt = $"scan on {_adapter.Path.Name}";
        BluetoothTransport transport = otherTransports.All(other => _filter.Transport.Equals(other))
            ? _filter.Transport
            : BluetoothTransport.Both;

        // With any filter, BlueZ also reports beacons that are not discoverable, and small changes of the signal.
        var wanted = new Dictionary<string, Variant>
        {
            ["Transport"] = transport switch
            {
                BluetoothTransport.LowEnergy => "le",
                BluetoothTransport.Classic => "bredr",
                _ => "auto",
            },
            ["DuplicateData"] = true,
        };
        await _adapter.SetDiscoveryFilterAsync(wanted).Trying(attempt).ConfigureAwait(false);
        try
        {
            await _adapter.StartDiscoveryAsync().Trying(attempt).ConfigureAwait(false);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.InProgress && otherTransports.Count > 0)
        {
            // It is our own scan that is in progress.
        }

        return true;
    }

    private Task StopDiscoveryAsync() => _adapter.StopDiscoveryAsync();
}
