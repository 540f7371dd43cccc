namespace DBusGen.Bluetooth;

/// <summary>One try of a loop, with what it has registered. Each step gives what has interrupted it, and throws what cannot pass.</summary>
internal sealed class LoopRound(DBusConnection bus, BluetoothLoopOptions options, CancellationToken cancellationToken) : IAsyncDisposable
{
    private readonly TaskCompletionSource<DBusException> _interruption = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _over = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
    private readonly TaskCompletionSource<DBusException?> _disposed = new(TaskCreationOptions.RunContinuationsAsynchronously);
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

            (ObjectPath path, AdapterProperties state) = BluetoothClient.ChooseAdapter(view.List<AdapterProperties>(), options.Adapter);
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
                (IAsyncDisposable share, Task<DBusException?> end) = await AgentSlot
                    .Of(bus)
                    .ShareDefaultAsync(agent, _over.Token)
                    .ConfigureAwait(false);
                Own(share, end);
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
        Task working = Task.Run(() => use(connection, _over.Token), CancellationToken.None);
        await working.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellationToken.ThrowIfCancellationRequested();

        // It says more than the link's end would, as after a failed pairing. A device that is restarting may also lack its services.
        if (working.Exception?.InnerException is BluetoothException error)
        {
            return error;
        }

        // The work can learn of the link's end before the link does, so BlueZ is asked.
        DBusException? end = _interruption.Task.IsCompleted
            ? await _interruption.Task.ConfigureAwait(false)
            : await connection.FindEndAsync().ConfigureAwait(false);
        if (end is null)
        {
            await working.ConfigureAwait(false);
        }

        return end;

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

        _disposed.SetResult(null);
        await Task.WhenAll(_watchers).ConfigureAwait(false);
        _over.Dispose();
    }

    /// <summary>
    /// BlueZ's word for a long advertisement is also its word for an adapter that goes meanwhile, so only our own measuring counts. A lost
    /// bus passes too, since the connection may be one that reconnects.
    /// </summary>
    private static bool MayPass(DBusException error) =>
        error switch
        {
            BluetoothException { Error: BluetoothError.InvalidLength, InnerException: null } => false,
            BluetoothException { Error: BluetoothError.InvalidArguments or BluetoothError.AlreadyExists } => false,
            _ => error is BluetoothException || error.ErrorName == DBusErrors.Disconnected,
        };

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
            // A part that is shared outlasts the round.
            Task<DBusException?> first = await Task.WhenAny(end, _disposed.Task).ConfigureAwait(false);
            if (await first.ConfigureAwait(false) is { } cause && _interruption.TrySetResult(cause))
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
