using Step = DBusGen.ServicePackages.SharedStream<byte[]>.Step;

namespace DBusGen.Bluetooth;

/// <summary>Notifications that come as changes of a characteristic's value, which any number of programs can share.</summary>
internal sealed class NotificationSignals : INotificationSource
{
    private readonly DeviceLink _link;
    private readonly GattCharacteristic _characteristic;
    private readonly DBusSubscription<DBusObjectChange<ValueProperties>> _changes;
    private volatile Task<ObjectTurns.Share>? _share;

    public NotificationSignals(DeviceLink link, GattCharacteristic characteristic)
    {
        _link = link;
        _characteristic = characteristic;
        _changes = link.Watch<ValueProperties>(characteristic.Proxy.Path);
        Steps = new(link.Bus);
        Steps.Add(_changes, ToStep);
    }

    public DBusMergedSubscription<Step> Steps { get; }

    public Task JoinAsync(CancellationToken cancellationToken)
    {
        GattCharacteristicProxy proxy = _characteristic.Proxy;
        _share = ObjectTurns
            .Of(_link.Bus)
            .ShareAsync(proxy.Path, "notify", null, _ => TurnOnAsync(), () => proxy.StopNotifyAsync(), cancellationToken);
        return _share;
    }

    public Task EndAsync(DBusException? cause)
    {
        // Ending one part of the stream ends the whole, and leaves what has arrived to be read.
        Steps.Post(Step.End(cause));
        _changes.Dispose();
        return _share is { } sharing ? ObjectTurns.GiveUpAsync(sharing) : Task.CompletedTask;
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

    private async Task<bool> TurnOnAsync()
    {
        await _link
            .TryAsync(_characteristic.Proxy.StartNotifyAsync(BlueZ.NoTimeout), $"subscribe to {_characteristic}")
            .ConfigureAwait(false);
        return true;
    }
}
