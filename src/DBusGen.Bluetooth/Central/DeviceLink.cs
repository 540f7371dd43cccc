namespace DBusGen.Bluetooth;

/// <summary>Follows one link to a device, through a view that lasts as long as the link.</summary>
internal sealed class DeviceLink(BluetoothDevice device) : IAsyncDisposable
{
    // ATT gives a device 30 seconds for each answer. BlueZ announces nothing if reading the services fails.
    private static readonly TimeSpan LongestResolving = TimeSpan.FromSeconds(60);

    private readonly TaskCompletionSource<DBusException?> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();
    private readonly List<INotificationSource> _receivers = [];
    private volatile TaskCompletionSource _resolved = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _isRenewing;
    private ObjectTurns.Share? _share;
    private Task _unsubscribing = Task.CompletedTask;
    private DBusObjectView? _view;

    public DBusConnection Bus => device.Proxy.Connection;

    public Task<DBusException?> Closed => _closed.Task;

    private bool IsListed => _view!.GetInterfaces(device.Proxy.Path).Count > 0;

    /// <summary>Lists this program's links to a device.</summary>
    public static Task<DeviceLink[]> ListAsync(BluetoothDevice device, CancellationToken cancellationToken) =>
        ObjectTurns
            .Of(device.Proxy.Connection)
            .RunAsync(
                device.Proxy.Path,
                "link",
                entry => Task.FromResult(entry.Shares.Select(share => (DeviceLink)share.Wish!).ToArray()),
                cancellationToken
            );

    public async Task<GattTable> OpenAsync(CancellationToken cancellationToken)
    {
        _share = await ObjectTurns
            .Of(Bus)
            .ShareAsync(
                device.Proxy.Path,
                "link",
                this,
                _ => Connecting.RunAsync(device, cancellationToken),
                () => device.Proxy.DisconnectAsync(),
                cancellationToken
            )
            .ConfigureAwait(false);

        // The view begins only now, since the end of an earlier link could be taken for this one's.
        _view = await BlueZ.OpenViewAsync(Bus, $"read the services of {device}", cancellationToken).ConfigureAwait(false);
        _ = FollowAsync(Watch<LinkProperties>(device.Proxy.Path));
        if (!IsListed)
        {
            End(Disconnected());
        }

        try
        {
            await WaitForServicesAsync(cancellationToken).ConfigureAwait(false);
            return new GattTable(this, _view, device.Proxy);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.NotConnected)
        {
            await Connecting.ExplainAsync(device, error, hadLink: true).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Makes this outlast the next end of the radio link, until <see cref="FinishRenewalAsync"/> or <see cref="Abandon"/>.</summary>
    public void BeginRenewal()
    {
        _resolved = new(TaskCreationOptions.RunContinuationsAsynchronously);
        _isRenewing = true;
    }

    /// <summary>Waits until this can be used again, or has ended.</summary>
    public async Task FinishRenewalAsync()
    {
        try
        {
            await WaitForServicesAsync(CancellationToken.None).ConfigureAwait(false);
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            Abandon();
        }
    }

    public void Abandon() => End(Disconnected());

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

    /// <summary>Gives the cause if the link has ended, also when that news has yet to come. Disposal is none.</summary>
    public async Task<DBusException?> FindEndAsync()
    {
        try
        {
            bool isUp =
                Closed.IsCompleted || await device.Proxy.Properties.ServicesResolved.GetAsync().Trying("ask BlueZ").ConfigureAwait(false);
            return Closed.IsCompleted ? await Closed.ConfigureAwait(false)
                : isUp ? null
                : Disconnected();
        }
        catch (DBusException error)
        {
            return error;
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
            await (_isRenewing ? Task.WhenAny(Closed, _resolved.Task) : (Task)Closed).ConfigureAwait(false);
        }

        ThrowIfClosed();
    }

    public void AddReceiver(INotificationSource receiver)
    {
        lock (_gate)
        {
            ThrowIfClosed();
            _receivers.Add(receiver);
        }
    }

    public void RemoveReceiver(INotificationSource receiver)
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
        if (_share is not null)
        {
            await _share.DisposeAsync().ConfigureAwait(false);
        }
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

    private async Task WaitForServicesAsync(CancellationToken cancellationToken)
    {
        try
        {
            await WhileOpenAsync(_resolved.Task.WaitAsync(LongestResolving, Bus.TimeProvider, CancellationToken.None), cancellationToken)
                .ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            throw new BluetoothException(BluetoothError.Failed, $"Could not read the services of {device}: it did not answer.");
        }
    }

    private async Task FollowAsync(DBusSubscription<DBusObjectChange<LinkProperties>> changes)
    {
        try
        {
            await foreach (var change in changes.WithCancellation(default).ConfigureAwait(false))
            {
                Take(change);
            }

            // Unless the link has ended already, that leaves the connection.
            End(BlueZ.ConnectionDisposed(), endsStreamsQuietly: true);
        }
        catch (DBusException error)
        {
            End(error);
        }
    }

    private void Take(DBusObjectChange<LinkProperties> change)
    {
        // A device with both kinds of radio stays connected when only the link that carries GATT ends.
        bool isAboutServices = change.ChangedNames.Contains(nameof(IListedLink.ServicesResolved));
        bool hasLostServices = isAboutServices && change is { Kind: DBusObjectChangeKind.Changed, Properties.ServicesResolved: false };
        if (change.Kind == DBusObjectChangeKind.Removed)
        {
            End(change.HasServiceLeft ? BlueZ.DescribeLeaving(Bus) : Disconnected());
        }
        else if (isAboutServices && change.Properties.ServicesResolved == true)
        {
            _isRenewing = false;
            _resolved.TrySetResult();
        }
        else if (!_isRenewing && (change.Properties.Connected == false || hasLostServices))
        {
            End(Disconnected());
        }
    }

    private void End(DBusException? cause, bool endsStreamsQuietly = false)
    {
        lock (_gate)
        {
            if (Closed.IsCompleted)
            {
                return;
            }

            if (cause is not null)
            {
                _share?.Abandon();
            }

            // BlueZ would renew the subscriptions at the next link. What they have received can still be read.
            _unsubscribing = Task.WhenAll(_receivers.ConvertAll(receiver => receiver.EndAsync(endsStreamsQuietly ? null : cause)));
            _view?.Dispose();
            _closed.SetResult(cause);
        }
    }
}
