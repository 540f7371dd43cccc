namespace DBusGen.Bluetooth;

/// <summary>Follows one link to a device, through a view that lasts as long as the link.</summary>
internal sealed class DeviceLink(BluetoothDevice device, ObjectTurns.Share share) : IAsyncDisposable
{
    // ATT gives a device 30 seconds for each answer. BlueZ announces nothing if reading the services fails.
    private static readonly TimeSpan LongestResolving = TimeSpan.FromSeconds(60);

    private readonly TaskCompletionSource _resolved = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<DBusException?> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();
    private readonly List<GattNotifications> _receivers = [];
    private Task _unsubscribing = Task.CompletedTask;
    private DBusObjectView? _view;

    public DBusConnection Bus => device.Proxy.Connection;

    public Task<DBusException?> Closed => _closed.Task;

    private bool IsListed => _view!.GetInterfaces(device.Proxy.Path).Count > 0;

    /// <summary>Call it once the device is connected: before, the end of an earlier link could be taken for this one's.</summary>
    public async Task<GattTable> WaitForServicesAsync(CancellationToken cancellationToken)
    {
        string attempt = $"read the services of {device}";
        _view = await BlueZ.OpenViewAsync(Bus, attempt, cancellationToken).ConfigureAwait(false);
        _ = FollowAsync(WatchLink());
        if (!IsListed)
        {
            End(Disconnected());
        }

        try
        {
            await WhileOpenAsync(_resolved.Task.WaitAsync(LongestResolving, Bus.TimeProvider, CancellationToken.None), cancellationToken)
                .ConfigureAwait(false);
            return new GattTable(this, _view, device.Proxy);
        }
        catch (TimeoutException)
        {
            throw new BluetoothException(BluetoothError.Failed, $"Could not {attempt}: it did not answer.");
        }
    }

    /// <summary>Watches the device's objects at or below a path. The stream ends quietly with the link.</summary>
    public DBusSubscription<DBusObjectChange<T>> Watch<T>(ObjectPath root)
        where T : class, IDBusSnapshot<T>
    {
        lock (_gate)
        {
            ThrowIfClosed();
            return _view!.WatchSnapshots<T>(root);
        }
    }

    public DBusSubscription<DBusObjectChange<LinkProperties>> WatchLink() => Watch<LinkProperties>(device.Proxy.Path);

    /// <summary>Gives the cause if this step is the end of the link.</summary>
    public DBusException? FindEnd(DBusObjectChange<LinkProperties> change)
    {
        if (change.HasServiceLeft)
        {
            return BlueZ.DescribeLeaving(Bus);
        }

        // A device with both kinds of radio stays connected when only the link that carries GATT ends.
        bool hasLostServices =
            change is { Kind: DBusObjectChangeKind.Changed, Properties.ServicesResolved: false }
            && change.ChangedNames.Contains(nameof(IListedLink.ServicesResolved));
        return change.Kind == DBusObjectChangeKind.Removed || change.Properties.Connected == false || hasLostServices
            ? Disconnected()
            : null;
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
        catch (BluetoothException error) when (error.Error == BluetoothError.Failed)
        {
            // A request that the end of the link cuts off gets only a general error, which may come before that news.
            if (await HasDroppedAsync().ConfigureAwait(false))
            {
                throw Disconnected();
            }

            throw;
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

    /// <summary>For what was just read from the view, which may know of the link's end a moment before <see cref="Closed"/> does.</summary>
    public async Task ThrowIfEndingAsync()
    {
        LinkProperties? now = _view!.GetSnapshots<LinkProperties>(device.Proxy.Path).GetValueOrDefault(device.Proxy.Path);
        if (now is null or { Connected: false } or { ServicesResolved: false })
        {
            await Closed.ConfigureAwait(false);
        }

        ThrowIfClosed();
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
        await share.DisposeAsync().ConfigureAwait(false);
    }

    public BluetoothException AttributeGone() =>
        new(BluetoothError.NotConnected, $"{device} has disconnected, or has changed its services.");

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

    private BluetoothException Disconnected() => new(BluetoothError.NotConnected, $"{device} has disconnected.");

    private async Task<bool> HasDroppedAsync()
    {
        try
        {
            return !await device.Proxy.Properties.ServicesResolved.GetAsync().ConfigureAwait(false);
        }
        catch (DBusException error)
        {
            return error.MeansNoMember();
        }
    }

    private async Task FollowAsync(DBusSubscription<DBusObjectChange<LinkProperties>> changes)
    {
        try
        {
            await foreach (var change in changes.WithCancellation(default).ConfigureAwait(false))
            {
                if (FindEnd(change) is { } end)
                {
                    End(end);
                }
                else if (change.Properties.ServicesResolved == true)
                {
                    _resolved.TrySetResult();
                }
            }

            // Unless the link has ended already, that leaves the connection.
            End(BlueZ.ConnectionDisposed());
        }
        catch (DBusException error)
        {
            End(error);
        }
    }

    private void End(DBusException? cause)
    {
        lock (_gate)
        {
            if (Closed.IsCompleted)
            {
                return;
            }

            if (cause is not null)
            {
                share.Abandon();
            }

            // This waits for the message that is being routed, so each receiver has been told of the end by then.
            _view?.Dispose();

            // BlueZ would renew the subscriptions at the next link. What they have received can still be read.
            GattNotifications[] receivers = [.. _receivers];
            _unsubscribing = Task.WhenAll(Array.ConvertAll(receivers, receiver => receiver.DisposeAsync().AsTask()));
            _closed.SetResult(cause);
        }
    }
}
