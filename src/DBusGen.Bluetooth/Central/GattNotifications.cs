namespace DBusGen.Bluetooth;

/// <summary>
/// A characteristic's notifications, in order, with none lost or merged. If the device or bluetoothd goes, the stream gives what had
/// arrived and then throws <see cref="BluetoothException"/>. Disposing it or its connection ends the stream quietly.
/// </summary>
public sealed class GattNotifications : IAsyncEnumerable<byte[]>, IAsyncDisposable
{
    private readonly DeviceLink _link;
    private readonly GattCharacteristic _characteristic;
    private volatile Task<ObjectTurns.Share>? _share;

    private GattNotifications(DeviceLink link, GattCharacteristic characteristic)
    {
        _link = link;
        _characteristic = characteristic;
    }

    internal ObjectPath Path => _characteristic.Proxy.Path;

    internal EventQueue<byte[]> Values { get; } = new();

    /// <summary>Waits for the next value.</summary>
    /// <exception cref="BluetoothException">The device or bluetoothd has gone.</exception>
    /// <exception cref="ObjectDisposedException">This or its connection was disposed.</exception>
    public async Task<byte[]> ReadAsync(CancellationToken cancellationToken = default)
    {
        await foreach (byte[] value in Values.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            return value;
        }

        throw new ObjectDisposedException(nameof(GattNotifications));
    }

    /// <inheritdoc/>
    public IAsyncEnumerator<byte[]> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        Values.ReadAllAsync(cancellationToken).GetAsyncEnumerator(cancellationToken);

    /// <summary>Ends the subscription. The device stops sending once it has no subscriber left.</summary>
    public async ValueTask DisposeAsync()
    {
        _link.RemoveReceiver(this);
        Values.Dispose();
        Task<ObjectTurns.Share>? sharing = _share;
        await (sharing ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (sharing is { IsCompletedSuccessfully: true })
        {
            await sharing.Result.DisposeAsync().ConfigureAwait(false);
        }
    }

    internal static async Task<GattNotifications> StartAsync(
        DeviceLink link,
        GattCharacteristic characteristic,
        CancellationToken cancellationToken
    )
    {
        var notifications = new GattNotifications(link, characteristic);

        // Listen first: a device may notify before BlueZ has answered.
        link.AddReceiver(notifications);
        try
        {
            await notifications.JoinAsync(cancellationToken).ConfigureAwait(false);
            return notifications;
        }
        catch
        {
            // The device may take long to answer, and what it then turns on has to be turned off.
            _ = notifications.DisposeAsync().AsTask();
            throw;
        }
    }

    private Task JoinAsync(CancellationToken cancellationToken)
    {
        _share = ObjectTurns.Of(_link.Bus).ShareAsync(Path, "notify", null, _ => TurnOnAsync(), TurnOffAsync, cancellationToken);
        return _link.WhileOpenAsync(_share, cancellationToken);
    }

    private async Task<bool> TurnOnAsync()
    {
        await _link
            .TryAsync(_characteristic.Proxy.StartNotifyAsync(BlueZ.Patient), $"subscribe to {_characteristic}")
            .ConfigureAwait(false);
        return true;
    }

    private Task TurnOffAsync() => _characteristic.Proxy.StopNotifyAsync();
}
