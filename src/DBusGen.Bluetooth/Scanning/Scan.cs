using System.Runtime.CompilerServices;

namespace DBusGen.Bluetooth;

/// <summary>
/// One scan. BlueZ merges the filters of all programs and tells everybody everything, so the filtering is done here.
/// </summary>
internal sealed class Scan(AdapterProxy adapter, ScanFilter filter)
{
    private static readonly string[] Advertised =
    [
        nameof(IListedDevice.RSSI),
        nameof(IListedDevice.ManufacturerData),
        nameof(IListedDevice.ServiceData),
        nameof(IListedDevice.Name),
        nameof(IListedDevice.UUIDs),
        nameof(IListedDevice.TxPower),
    ];

    public async IAsyncEnumerable<DeviceInfo> RunAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using DBusObjectView view = await BlueZ.FollowAsync(adapter.Connection, cancellationToken).ConfigureAwait(false);
        await foreach (DeviceInfo device in RunAsync(view, cancellationToken).ConfigureAwait(false))
        {
            yield return device;
        }
    }

    /// <summary>It begins with the devices that another scan has heard, since BlueZ says no more of those until something changes.</summary>
    public async IAsyncEnumerable<DeviceInfo> RunAsync(DBusObjectView view, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var news = new DBusMergedSubscription<(DeviceInfo? Heard, DBusException? End)>(adapter.Connection);
        news.Add(view.WatchSnapshots<DeviceProperties>(adapter.Path), change => (DescribeIfWanted(change), null));
        news.Add(view.WatchSnapshots<AdapterProperties>(adapter.Path), change => (null, FindEnd(change)));
        Task<ObjectTurns.Share> sharing = JoinAsync(cancellationToken);
        try
        {
            await sharing.WaitAsync(cancellationToken).ConfigureAwait(false);
            await foreach ((DeviceInfo? heard, DBusException? end) in news.WithCancellation(cancellationToken).ConfigureAwait(false))
            {
                if (end is not null)
                {
                    throw end;
                }

                if (heard is not null)
                {
                    yield return heard;
                }
            }
        }
        finally
        {
            // The watch ends first. BlueZ invalidates every device's signal strength when it stops, and a watch would fetch each.
            news.Dispose();

            // BlueZ cannot be stopped while it is starting, and a caller who has cancelled is not to wait for that.
            bool hasAnswered = sharing.IsCompleted;
            Task leaving = ObjectTurns.GiveUpAsync(sharing);
            if (hasAnswered)
            {
                await leaving.ConfigureAwait(false);
            }
        }
    }

    /// <summary>Starts to scan and stops again. BlueZ answers only when the kernel has finished all that it was asked before.</summary>
    public Task PulseAsync(CancellationToken cancellationToken) => ObjectTurns.GiveUpAsync(JoinAsync(cancellationToken));

    private Task<ObjectTurns.Share> JoinAsync(CancellationToken cancellationToken) =>
        ObjectTurns
            .Of(adapter.Connection)
            .ShareAsync(adapter.Path, "scan", filter.Transport, StartDiscoveryAsync, StopDiscoveryAsync, cancellationToken);

    private DBusException? FindEnd(DBusObjectChange<AdapterProperties> change) =>
        change switch
        {
            { Kind: DBusObjectChangeKind.Removed } => BluetoothAdapter.DescribeRemoval(adapter.Connection, change),
            { Kind: DBusObjectChangeKind.Changed, Properties.Powered: false }
                when change.ChangedNames.Contains(nameof(IListedAdapter.Powered)) => new BluetoothException(
                BluetoothError.NotReady,
                $"The adapter {change.Path.Name} was turned off."
            ),
            _ => null,
        };

    private DeviceInfo? DescribeIfWanted(DBusObjectChange<DeviceProperties> change)
    {
        // BlueZ has a signal strength only for devices that were heard in the present scan.
        if (change.Properties.RSSI is null || !change.ChangedNames.Any(Advertised.Contains))
        {
            return null;
        }

        var described = new DeviceInfo(adapter.Connection, change.Path, change.Properties);
        return filter.Matches(described) ? described : null;
    }

    private async Task<bool> StartDiscoveryAsync(IReadOnlyList<object?> otherTransports)
    {
        string attempt = $"scan on {adapter.Path.Name}";
        BluetoothTransport transport = otherTransports.All(other => filter.Transport.Equals(other))
            ? filter.Transport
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

        // After a timeout BlueZ would start all the same, and then refuse each later scan as in progress.
        try
        {
            await adapter.SetDiscoveryFilterAsync(wanted, BlueZ.NoTimeout).Trying(attempt).ConfigureAwait(false);
            await adapter.StartDiscoveryAsync(BlueZ.NoTimeout).Trying(attempt).ConfigureAwait(false);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.InProgress && otherTransports.Count > 0)
        {
            // It is our own scan that is in progress.
        }
        catch (BluetoothException error)
        {
            await AdapterFacts.ThrowIfOffAsync(adapter.Connection, adapter.Path, attempt, error).ConfigureAwait(false);
            throw;
        }

        return true;
    }

    private Task StopDiscoveryAsync() => adapter.StopDiscoveryAsync();
}
