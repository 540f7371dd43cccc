namespace DBusGen.Bluetooth;

/// <summary>A link to a device whose services are known. Once it has ended it stays so: connect again for a new one.</summary>
public sealed class GattConnection : IAsyncDisposable
{
    private readonly DeviceLink _link;

    private GattConnection(BluetoothDevice device, ObjectTurns.Share share)
    {
        Device = device;
        _link = new DeviceLink(device, share);
    }

    /// <summary>The other end.</summary>
    public BluetoothDevice Device { get; }

    /// <summary>Completes when the link has ended: with null after disposal, and otherwise with the cause. It never throws.</summary>
    public Task<DBusException?> Closed => _link.Closed;

    /// <summary>Lists the device's services, with their characteristics.</summary>
    public async Task<IReadOnlyList<GattService>> GetServicesAsync(CancellationToken cancellationToken = default)
    {
        _link.ThrowIfClosed();
        BlueZObject[] objects = await BlueZ.ListAsync(_link.Bus, Device.Proxy.Path, cancellationToken).ConfigureAwait(false);
        _link.ThrowIfClosed();
        ILookup<ObjectPath, BlueZObject> children = objects
            .Where(found => found.Interface is BlueZ.Service or BlueZ.Characteristic or BlueZ.Descriptor)
            .ToLookup(found => found.Path.Parent!.Value);
        return [.. children[Device.Proxy.Path].Select(service => new GattService(_link, service, children))];
    }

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
        IReadOnlyList<GattService> services = await GetServicesAsync(cancellationToken).ConfigureAwait(false);
        GattCharacteristic[] found =
        [
            .. services
                .Where(candidate => service is null || candidate.Uuid == service.Value)
                .SelectMany(candidate => candidate.Characteristics)
                .Where(candidate => candidate.Uuid == uuid),
        ];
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
    }

    /// <summary>
    /// Ends this connection's subscriptions. The device is disconnected when the last of this program's connections to it is disposed,
    /// unless it was connected before the first.
    /// </summary>
    public ValueTask DisposeAsync() => _link.DisposeAsync();

    internal static async Task<GattConnection> OpenAsync(BluetoothDevice device, CancellationToken cancellationToken)
    {
        ObjectTurns.Share share = await ObjectTurns
            .Of(device.Proxy.Connection)
            .ShareAsync(
                device.Proxy.Path,
                "link",
                null,
                _ => MakeLinkAsync(device, cancellationToken),
                () => device.Proxy.DisconnectAsync(),
                cancellationToken
            )
            .ConfigureAwait(false);
        var connection = new GattConnection(device, share);
        try
        {
            await connection._link.WaitForServicesAsync(cancellationToken).ConfigureAwait(false);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Gives false if the device was connected already.</summary>
    private static async Task<bool> MakeLinkAsync(BluetoothDevice device, CancellationToken cancellationToken)
    {
        string attempt = $"connect to {device}";
        bool wasConnected = await device.Proxy.Properties.Connected.GetAsync(cancellationToken).Trying(attempt).ConfigureAwait(false);
        try
        {
            await device.Proxy.ConnectAsync(CommonOptions.NoTimeout(cancellationToken)).Trying(attempt).ConfigureAwait(false);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.AlreadyConnected)
        {
            return false;
        }
        catch (OperationCanceledException) when (!wasConnected)
        {
            // Otherwise BlueZ would go on trying, and keep a link that nobody wants.
            await ServiceErrors.CleanUpAsync(() => device.Proxy.DisconnectAsync()).ConfigureAwait(false);
            throw;
        }

        return !wasConnected;
    }
}
