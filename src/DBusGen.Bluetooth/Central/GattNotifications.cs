using Step = DBusGen.ServicePackages.SharedStream<byte[]>.Step;

namespace DBusGen.Bluetooth;

/// <summary>
/// A characteristic's notifications, in order, with none lost or merged. If the device or bluetoothd goes, the stream gives what had
/// arrived and then throws <see cref="BluetoothException"/>. Disposing it, its connection or the bus connection ends it quietly.
/// </summary>
public sealed class GattNotifications : IAsyncEnumerable<byte[]>, IAsyncDisposable
{
    private readonly DeviceLink _link;
    private readonly INotificationSource _source;
    private readonly SharedStream<byte[]> _values;

    private GattNotifications(DeviceLink link, INotificationSource source, DBusSubscription<Step> steps)
    {
        _link = link;
        _source = source;
        _values = new SharedStream<byte[]>(steps);
    }

    /// <summary>Waits for the next value.</summary>
    /// <exception cref="BluetoothException">The device or bluetoothd has gone.</exception>
    /// <exception cref="ObjectDisposedException">This or its connection was disposed.</exception>
    public async Task<byte[]> ReadAsync(CancellationToken cancellationToken = default) =>
        await _values.ReadAsync(cancellationToken).ConfigureAwait(false) ?? throw new ObjectDisposedException(nameof(GattNotifications));

    /// <summary>Says where to continue, in <c>await foreach</c> or <c>await using</c>.</summary>
    public DBusConfiguredEnumerable<byte[]> ConfigureAwait(bool continueOnCapturedContext) => new(this, this, continueOnCapturedContext);

    /// <inheritdoc/>
    public IAsyncEnumerator<byte[]> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        _values.GetAsyncEnumerator(cancellationToken);

    /// <summary>Ends the subscription. The device stops sending once it has no subscriber left.</summary>
    public ValueTask DisposeAsync()
    {
        _link.RemoveReceiver(_source);
        return new(_source.EndAsync(null));
    }

    internal static async Task<GattNotifications> StartAsync(
        DeviceLink link,
        GattCharacteristic characteristic,
        CancellationToken cancellationToken
    )
    {
        // Listen first: a device may notify before BlueZ has answered.
        var signals = new NotificationSignals(link, characteristic);
        return await new GattNotifications(link, signals, signals.Steps)
            .OpenAsync(signals.JoinAsync, cancellationToken)
            .ConfigureAwait(false);
    }

    internal static async Task<GattNotifications> AcquireAsync(
        DeviceLink link,
        GattCharacteristic characteristic,
        CancellationToken cancellationToken
    )
    {
        link.ThrowIfClosed();
        var socket = new NotificationSocket(link, characteristic);
        return await new GattNotifications(link, socket, socket.Steps)
            .OpenAsync(socket.AcquireAsync, cancellationToken)
            .ConfigureAwait(false);
    }

    private async Task<GattNotifications> OpenAsync(Func<CancellationToken, Task> turnOn, CancellationToken cancellationToken)
    {
        try
        {
            _link.AddReceiver(_source);
            await _link.ThrowIfEndingAsync().ConfigureAwait(false);
            await _link.WhileOpenAsync(turnOn(cancellationToken), cancellationToken).ConfigureAwait(false);
            return this;
        }
        catch
        {
            // The device may take long to answer, and what it then turns on has to be turned off.
            _ = DisposeAsync().AsTask();
            throw;
        }
    }
}
