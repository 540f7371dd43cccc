using Step = DBusGen.ServicePackages.SharedStream<byte[]>.Step;

namespace DBusGen.Bluetooth;

/// <summary>
/// A characteristic's notifications, in order, with none lost or merged. If the device or bluetoothd goes, the stream gives what had
/// arrived and then throws <see cref="BluetoothException"/>. Disposing it, its connection or the bus connection ends it quietly.
/// </summary>
public sealed class GattNotifications : IAsyncEnumerable<byte[]>, IAsyncDisposable
{
    private readonly DeviceLink _link;
    private readonly GattCharacteristic _characteristic;
    private readonly DBusSubscription<DBusObjectChange<ValueProperties>> _changes;
    private readonly SharedStream<byte[]> _values;
    private volatile Task<ObjectTurns.Share>? _share;

    private GattNotifications(DeviceLink link, GattCharacteristic characteristic)
    {
        _link = link;
        _characteristic = characteristic;

        // The end of the link comes in the same stream, which keeps it behind the last value.
        var linkChanges = link.WatchLink();
        _changes = link.Watch<ValueProperties>(Path);
        var steps = new DBusMergedSubscription<Step>(link.Bus);
        steps.Add(linkChanges, change => link.FindEnd(change) is { } end ? Step.End(end) : Step.Nothing);
        steps.Add(_changes, ToStep);
        _values = new SharedStream<byte[]>(steps);
    }

    private ObjectPath Path => _characteristic.Proxy.Path;

    /// <summary>Waits for the next value.</summary>
    /// <exception cref="BluetoothException">The device or bluetoothd has gone.</exception>
    /// <exception cref="ObjectDisposedException">This or its connection was disposed.</exception>
    public async Task<byte[]> ReadAsync(CancellationToken cancellationToken = default) =>
        await _values.ReadAsync(cancellationToken).ConfigureAwait(false) ?? throw new ObjectDisposedException(nameof(GattNotifications));

    /// <inheritdoc/>
    public IAsyncEnumerator<byte[]> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        _values.GetAsyncEnumerator(cancellationToken);

    /// <summary>Ends the subscription. The device stops sending once it has no subscriber left.</summary>
    public async ValueTask DisposeAsync()
    {
        _link.RemoveReceiver(this);

        // Ending one part of the stream ends the whole, and leaves what has arrived to be read.
        _changes.Dispose();
        if (_share is { } sharing)
        {
            await ObjectTurns.GiveUpAsync(sharing).ConfigureAwait(false);
        }
    }

    internal static async Task<GattNotifications> StartAsync(
        DeviceLink link,
        GattCharacteristic characteristic,
        CancellationToken cancellationToken
    )
    {
        // Listen first: a device may notify before BlueZ has answered.
        var notifications = new GattNotifications(link, characteristic);
        link.AddReceiver(notifications);
        try
        {
            // A link that was already ending when the stream began would never end it.
            await link.ThrowIfEndingAsync().ConfigureAwait(false);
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

    private Step ToStep(DBusObjectChange<ValueProperties> change) =>
        change switch
        {
            { Kind: DBusObjectChangeKind.Removed } => Step.End(
                change.HasServiceLeft ? BlueZ.DescribeLeaving(_link.Bus) : _link.AttributeGone()
            ),
            { Kind: DBusObjectChangeKind.Changed, Properties.Value: { } value } => Step.Give(value),
            _ => Step.Nothing,
        };

    private Task JoinAsync(CancellationToken cancellationToken)
    {
        _share = ObjectTurns.Of(_link.Bus).ShareAsync(Path, "notify", null, _ => TurnOnAsync(), TurnOffAsync, cancellationToken);
        return _link.WhileOpenAsync(_share, cancellationToken);
    }

    private async Task<bool> TurnOnAsync()
    {
        await _link
            .TryAsync(_characteristic.Proxy.StartNotifyAsync(BlueZ.NoTimeout), $"subscribe to {_characteristic}")
            .ConfigureAwait(false);
        return true;
    }

    private Task TurnOffAsync() => _characteristic.Proxy.StopNotifyAsync();
}
