namespace DBusGen.Bluetooth;

/// <summary>One try of a loop, with what it has registered. Each step gives what has interrupted it, and throws what cannot pass.</summary>
internal sealed class LoopRound(DBusConnection bus, BluetoothLoopOptions options, CancellationToken cancellationToken) : IAsyncDisposable
{
    private readonly TaskCompletionSource<DBusException> _interruption = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _over = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
    private readonly Stack<IAsyncDisposable> _parts = new();
    private readonly List<Task> _watchers = [];
    private BluetoothAdapter _adapter = null!;

    public Task<DBusException?> BeginAsync(DBusObjectView view) =>
        TryAsync(async () =>
        {
            if (view.GetPaths().Count == 0)
            {
                throw new BluetoothException(BluetoothError.ServiceUnavailable, "bluetoothd is not running.");
            }

            (ObjectPath path, AdapterProperties state) = BluetoothClient.ChooseAdapter(view, options.Adapter);
            _adapter = new BluetoothAdapter(bus, path, state);
            var changes = view.WatchSnapshots<AdapterProperties>(path);
            Own(changes, WaitForLossAsync(changes));

            // An adapter appears before it is on.
            if (state.DescribeIfOff($"use {_adapter}") is { } off)
            {
                await (options.TurnsAdapterOn ? _adapter.SetPoweredAsync(true, _over.Token) : throw off).ConfigureAwait(false);
            }

            if (options.Agent is { } agent)
            {
                Own(await AgentSlot.Of(bus).RegisterDefaultAsync(agent, _over.Token).ConfigureAwait(false));
            }
        });

    public async Task<DBusException?> ServeAsync(LocalService[] services, Advertisement advertisement)
    {
        DBusException? failure = await TryAsync(RegisterAsync).ConfigureAwait(false);
        if (failure is not null)
        {
            return failure;
        }

        options.OnStarted?.Invoke(_adapter);
        return await _interruption.Task.WaitAsync(cancellationToken).ConfigureAwait(false);

        async Task RegisterAsync()
        {
            if (services.Length > 0)
            {
                Own(await _adapter.ServeAsync(services, _over.Token).ConfigureAwait(false));
            }

            Own(await _adapter.AdvertiseAsync(advertisement, _over.Token).ConfigureAwait(false));
        }
    }

    public async Task<DBusException?> ConnectAsync(ScanFilter filter, Func<GattConnection, CancellationToken, Task> use)
    {
        GattConnection connection = null!;
        DBusException? failure = await TryAsync(FindAsync).ConfigureAwait(false);
        if (failure is not null)
        {
            return failure;
        }

        options.OnStarted?.Invoke(_adapter);
        try
        {
            await use(connection, _over.Token).ConfigureAwait(false);
        }
        catch (BluetoothException error) when (error.Error is BluetoothError.NotConnected or BluetoothError.ServiceUnavailable)
        {
            // A request can learn of the end before the link does.
            return error;
        }
        catch (Exception error) when (error is DBusException or OperationCanceledException && FindEnd() is not null)
        {
            // The end of the link has caused it.
        }

        return FindEnd();

        DBusException? FindEnd() =>
            _interruption.Task.IsCompleted ? _interruption.Task.Result
            : connection.Closed.IsCompleted ? connection.Closed.Result
            : null;

        async Task FindAsync()
        {
            BluetoothDevice device = await _adapter.FindDeviceAsync(filter, _over.Token).ConfigureAwait(false);
            connection = await device.ConnectAsync(_over.Token).ConfigureAwait(false);
            Own(connection, connection.Closed);
        }
    }

    public async ValueTask DisposeAsync()
    {
        while (_parts.TryPop(out IAsyncDisposable? part))
        {
            await part.DisposeAsync().ConfigureAwait(false);
        }

        await Task.WhenAll(_watchers).ConfigureAwait(false);
        _over.Dispose();
    }

    /// <summary>A lost bus passes too, since the connection may be one that reconnects.</summary>
    private static bool MayPass(DBusException error) =>
        error is BluetoothException bluetooth
            ? bluetooth.Error is not (BluetoothError.InvalidLength or BluetoothError.InvalidArguments or BluetoothError.AlreadyExists)
            : error.ErrorName == DBusErrors.Disconnected;

    private async Task<DBusException?> TryAsync(Func<Task> step)
    {
        try
        {
            await step().ConfigureAwait(false);
            return null;
        }
        catch (DBusException error) when (MayPass(error))
        {
            return error;
        }
        catch (OperationCanceledException) when (_interruption.Task.IsCompleted)
        {
            return await _interruption.Task.ConfigureAwait(false);
        }
    }

    private void Own(BluetoothRegistration registration) => Own(registration, registration.Closed);

    /// <param name="part">Is disposed with the round.</param>
    /// <param name="end">Gives the cause when the part ends, or null if it was disposed.</param>
    private void Own(IAsyncDisposable part, Task<DBusException?> end)
    {
        _parts.Push(part);
        _watchers.Add(InterruptAsync());

        async Task InterruptAsync()
        {
            if (await end.ConfigureAwait(false) is { } cause && _interruption.TrySetResult(cause))
            {
                await _over.CancelAsync().ConfigureAwait(false);
            }
        }
    }

    private async Task<DBusException?> WaitForLossAsync(DBusSubscription<DBusObjectChange<AdapterProperties>> changes)
    {
        try
        {
            await foreach (var change in changes.WithCancellation(default).ConfigureAwait(false))
            {
                if (change.Kind == DBusObjectChangeKind.Removed)
                {
                    return BluetoothAdapter.DescribeRemoval(bus, change);
                }

                bool isAboutPower =
                    change.Kind == DBusObjectChangeKind.Changed && change.ChangedNames.Contains(nameof(IListedAdapter.Powered));
                if (isAboutPower && change.Properties.DescribeIfOff($"use {_adapter}") is { } off)
                {
                    return off;
                }
            }

            return null;
        }
        catch (DBusException error)
        {
            return error;
        }
    }
}
