namespace DBusGen.Bluetooth;

/// <summary>A link to a device whose services are known. Once it has ended it stays so: connect again for a new one.</summary>
public sealed class GattConnection : IAsyncDisposable
{
    private readonly DeviceLink _link;
    private readonly GattTable _table;

    private GattConnection(BluetoothDevice device, DeviceLink link, GattTable table)
    {
        Device = device;
        _link = link;
        _table = table;
    }

    /// <summary>The other end.</summary>
    public BluetoothDevice Device { get; }

    /// <summary>Completes when the link has ended: with null after disposal, and otherwise with the cause. It never throws.</summary>
    public Task<DBusException?> Closed => _link.Closed;

    /// <summary>Lists the device's services, with their characteristics.</summary>
    public async Task<IReadOnlyList<GattService>> GetServicesAsync(CancellationToken cancellationToken = default) =>
        await _table
            .ListAsync(services => services.Any(service => service.Characteristics.Count > 0), cancellationToken)
            .ConfigureAwait(false);

    /// <summary>Finds the one characteristic with an id.</summary>
    /// <param name="uuid">The characteristic's id.</param>
    /// <param name="service">Its service, where several have such a characteristic.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="BluetoothException">There is none, or more than one.</exception>
    public async Task<GattCharacteristic> GetCharacteristicAsync(
        BluetoothUuid uuid,
        BluetoothUuid? service = null,
        CancellationToken cancellationToken = default
    )
    {
        GattCharacteristic[] found = Find(
            await _table.ListAsync(services => Find(services).Length > 0, cancellationToken).ConfigureAwait(false)
        );
        string wanted = service is null ? $"{uuid}" : $"{uuid} in the service {service}";
        return found switch
        {
            [var only] => only,
            [] => throw new BluetoothException(BluetoothError.DoesNotExist, $"{Device} has no characteristic {wanted}."),
            _ => throw new BluetoothException(
                BluetoothError.InvalidArguments,
                $"{Device} has {found.Length} characteristics {wanted}. Name the service, or choose from GetServicesAsync."
            ),
        };

        GattCharacteristic[] Find(GattService[] services) =>
            [
                .. services
                    .Where(candidate => service is null || candidate.Uuid == service.Value)
                    .SelectMany(candidate => candidate.Characteristics)
                    .Where(candidate => candidate.Uuid == uuid),
            ];
    }

    /// <summary>
    /// Ends this connection's subscriptions. The device is disconnected when the last of this program's connections to it is disposed,
    /// unless it was connected before the first.
    /// </summary>
    public ValueTask DisposeAsync() => _link.DisposeAsync();

    /// <inheritdoc cref="DeviceLink.FindEndAsync"/>
    internal Task<DBusException?> FindEndAsync() => _link.FindEndAsync();

    internal static async Task<GattConnection> OpenAsync(BluetoothDevice device, CancellationToken cancellationToken)
    {
        var link = new DeviceLink(device);
        try
        {
            return new GattConnection(device, link, await link.OpenAsync(cancellationToken).ConfigureAwait(false));
        }
        catch
        {
            await link.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }
}
