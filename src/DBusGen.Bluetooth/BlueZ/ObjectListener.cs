namespace DBusGen.Bluetooth;

internal enum ChangeKind
{
    Added,
    Changed,
    Removed,
}

/// <summary>One signal about one interface. The object has only the values that came with it.</summary>
internal sealed record ObjectChange(ChangeKind Kind, BlueZObject Object, string[] Invalidated);

/// <summary>
/// Passes on, in wire order, what BlueZ announces about the objects at or below a path, until bluetoothd or the bus goes.
/// </summary>
/// <param name="bus">The connection.</param>
/// <param name="root">The path.</param>
/// <param name="onChange">Gets each change.</param>
/// <param name="onEnd">Gets the cause of the end, unless that is disposal.</param>
internal sealed class ObjectListener(DBusConnection bus, ObjectPath root, Action<ObjectChange> onChange, Action<DBusException> onEnd)
    : IDisposable
{
    // It carries no items. It only ends when any of the subscriptions does, and then ends the others.
    private readonly EventQueue<bool> _subscriptions = new();
    private volatile bool _isDisposed;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        ObjectListProxy objects = BlueZ.Open<ObjectListProxy>(bus, "/");
        var changes = BlueZ.Open<PropertyChangesProxy>(bus, root).Signals.PropertiesChanged;
        await Task.WhenAll(
                _subscriptions.FeedFromAsync(objects.Signals.InterfacesAdded.SubscribeAsync(OnAdded, null, cancellationToken)),
                _subscriptions.FeedFromAsync(objects.Signals.InterfacesRemoved.SubscribeAsync(OnRemoved, null, cancellationToken)),
                _subscriptions.FeedFromAsync(
                    changes.SubscribeTreeAsync(root, OnChanged, CommonOptions.UntilServiceLeaves, cancellationToken)
                )
            )
            .Trying("listen to BlueZ")
            .ConfigureAwait(false);
        _ = ReportEndAsync();
    }

    public void Dispose()
    {
        _isDisposed = true;
        _subscriptions.Dispose();
    }

    private void OnAdded((ObjectPath Path, Dictionary<string, Dictionary<string, Variant>> Interfaces) added)
    {
        if (BlueZ.IsWithin(added.Path, root))
        {
            foreach ((string name, Dictionary<string, Variant> values) in added.Interfaces)
            {
                onChange(new(ChangeKind.Added, new(added.Path, name, values), []));
            }
        }
    }

    private void OnRemoved((ObjectPath Path, string[] Interfaces) removed)
    {
        if (BlueZ.IsWithin(removed.Path, root))
        {
            foreach (string name in removed.Interfaces)
            {
                onChange(new(ChangeKind.Removed, new(removed.Path, name, []), []));
            }
        }
    }

    private void OnChanged(DBusSignalEvent<(string InterfaceName, Dictionary<string, Variant> Changed, string[] Invalidated)> signal) =>
        onChange(new(ChangeKind.Changed, new(signal.Path, signal.Value.InterfaceName, signal.Value.Changed), signal.Value.Invalidated));

    private async Task ReportEndAsync()
    {
        DBusException cause = await _subscriptions.Ended.ConfigureAwait(false) switch
        {
            DBusException error when error.MeansNoService() => new BluetoothException(
                BluetoothError.ServiceUnavailable,
                "bluetoothd has stopped."
            ),
            DBusException error => error,
            var other => new DBusException(DBusErrors.Disconnected, "The connection to the bus was disposed.", other),
        };
        if (!_isDisposed)
        {
            onEnd(cause);
        }
    }
}
