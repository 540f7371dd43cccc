namespace DBusGen.Bluetooth;

/// <summary>
/// Follows one link to a device. Notifications and the news of its end come through one listener, so all that arrived is delivered before
/// the error.
/// </summary>
internal sealed class DeviceLink : IAsyncDisposable
{
    // ATT gives a device 30 seconds for each answer. BlueZ announces nothing if reading the services fails.
    private static readonly TimeSpan LongestResolving = TimeSpan.FromSeconds(60);

    private readonly BluetoothDevice _device;
    private readonly ObjectTurns.Share _share;
    private readonly ObjectListener _listener;
    private readonly TaskCompletionSource _resolved = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<DBusException?> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();
    private readonly List<GattNotifications> _receivers = [];
    private Task _unsubscribing = Task.CompletedTask;

    public DeviceLink(BluetoothDevice device, ObjectTurns.Share share)
    {
        _device = device;
        _share = share;
        _listener = new ObjectListener(Bus, device.Proxy.Path, OnChange, End);
    }

    public DBusConnection Bus => _device.Proxy.Connection;

    public Task<DBusException?> Closed => _closed.Task;

    /// <summary>Call it once the device is connected: before, the end of an earlier link could be taken for this one's.</summary>
    public async Task WaitForServicesAsync(CancellationToken cancellationToken)
    {
        await _listener.StartAsync(cancellationToken).ConfigureAwait(false);
        string attempt = $"read the services of {_device}";
        if (await _device.Proxy.Properties.ServicesResolved.GetAsync(cancellationToken).Trying(attempt).ConfigureAwait(false))
        {
            return;
        }

        try
        {
            await WhileOpenAsync(_resolved.Task.WaitAsync(LongestResolving, Bus.TimeProvider, CancellationToken.None), cancellationToken)
                .ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            throw new BluetoothException(BluetoothError.Failed, $"Could not {attempt}: it did not answer.");
        }
    }

    /// <summary>Runs a request when the attribute's earlier ones have finished. It fails as soon as the link ends.</summary>
    public Task RequestAsync(ObjectPath attribute, string attempt, Func<Task> request, CancellationToken cancellationToken)
    {
        return WhileOpenAsync(
            ObjectTurns.Of(Bus).RunAsync(attribute, "request", _ => RunIfOpenAsync(), cancellationToken),
            cancellationToken
        );

        async Task<bool> RunIfOpenAsync()
        {
            ThrowIfClosed();
            await TryAsync(request(), attempt).ConfigureAwait(false);
            return true;
        }
    }

    public async Task<byte[]> ReadAsync(ObjectPath attribute, string attempt, Func<Task<byte[]>> read, CancellationToken cancellationToken)
    {
        byte[] value = [];
        await RequestAsync(attribute, attempt, async () => value = await read().ConfigureAwait(false), cancellationToken)
            .ConfigureAwait(false);
        return value;
    }

    /// <summary>BlueZ may remove a device's attributes before it says that the link has ended.</summary>
    public async Task TryAsync(Task call, string attempt)
    {
        try
        {
            await call.Trying(attempt).ConfigureAwait(false);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.DoesNotExist)
        {
            throw AttributeGone();
        }
    }

    public void ThrowIfClosed()
    {
        if (Closed.IsCompleted)
        {
            // Each caller gets an exception of its own, since throwing writes a stack trace into it.
            throw Closed.Result switch
            {
                BluetoothException cause => new BluetoothException(cause.Error, cause.Message),
                { } cause => new DBusException(cause.ErrorName, cause.Message, cause),
                null => new ObjectDisposedException(nameof(GattConnection)),
            };
        }
    }

    public void AddReceiver(GattNotifications receiver)
    {
        lock (_gate)
        {
            ThrowIfClosed();
            _receivers.Add(receiver);
        }
    }

    public void RemoveReceiver(GattNotifications receiver)
    {
        lock (_gate)
        {
            _receivers.Remove(receiver);
        }
    }

    public async ValueTask DisposeAsync()
    {
        End(null);
        await _unsubscribing.ConfigureAwait(false);
        await _share.DisposeAsync().ConfigureAwait(false);
    }

    private BluetoothException AttributeGone() =>
        new(BluetoothError.NotConnected, $"{_device} has disconnected, or has changed its services.");

    public async Task WhileOpenAsync(Task task, CancellationToken cancellationToken)
    {
        try
        {
            if (await Task.WhenAny(task, Closed).WaitAsync(cancellationToken).ConfigureAwait(false) != task || task.IsFaulted)
            {
                ThrowIfClosed();
            }

            await task.ConfigureAwait(false);
        }
        finally
        {
            // A request that is given up may still fail, and nobody is left to hear of that.
            task.IgnoreIfUnobserved();
        }
    }

    private void OnChange(ObjectChange change)
    {
        BlueZObject changed = change.Object;
        if (changed.Interface == BlueZ.Characteristic)
        {
            OnCharacteristicChange(change);
        }
        else if (changed.Interface == BlueZ.Device)
        {
            // A device with both kinds of radio stays connected when only the link that carries GATT ends.
            bool? isResolved = changed.GetFlag(nameof(IDevice.ServicesResolved));
            if (change.Kind == ChangeKind.Removed || isResolved == false || changed.GetFlag(nameof(IDevice.Connected)) == false)
            {
                End(new BluetoothException(BluetoothError.NotConnected, $"{_device} has disconnected."));
            }
            else if (isResolved == true)
            {
                _resolved.TrySetResult();
            }
        }
    }

    private void OnCharacteristicChange(ObjectChange change)
    {
        lock (_gate)
        {
            foreach (GattNotifications receiver in _receivers.Where(receiver => receiver.Path == change.Object.Path))
            {
                if (change.Kind == ChangeKind.Removed)
                {
                    receiver.Values.End(AttributeGone());
                }
                else if (change.Kind == ChangeKind.Changed && change.Object.GetBytes(nameof(IGattCharacteristic.Value)) is { } value)
                {
                    receiver.Values.Add(value);
                }
            }
        }
    }

    private void End(DBusException? cause)
    {
        _listener.Dispose();
        lock (_gate)
        {
            if (Closed.IsCompleted)
            {
                return;
            }

            if (cause is not null)
            {
                _share.Abandon();
            }

            // BlueZ would renew the subscriptions at the next link. What they have received can still be read.
            GattNotifications[] receivers = [.. _receivers];
            Array.ForEach(receivers, receiver => receiver.Values.End(cause));
            _unsubscribing = Task.WhenAll(Array.ConvertAll(receivers, receiver => receiver.DisposeAsync().AsTask()));
            _closed.SetResult(cause);
        }
    }
}
