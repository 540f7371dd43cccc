namespace DBusGen.Bluetooth;

/// <summary>An advertisement, a set of services or an agent that BlueZ has taken. Dispose it to take it back.</summary>
public sealed class BluetoothRegistration : IAsyncDisposable
{
    private static int _lastNumber;

    private readonly DBusConnection _bus;
    private readonly ObjectPath _owner;
    private readonly Lock _gate = new();
    private readonly Stack<IDisposable> _parts = new();
    private readonly TaskCompletionSource<DBusException?> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lazy<Task> _disposal;
    private DBusExportOptions? _onlyForBlueZ;
    private Func<Task>? _unregister;

    private BluetoothRegistration(DBusConnection bus, ObjectPath owner)
    {
        _bus = bus;
        _owner = owner;
        _disposal = new(WithdrawAsync);
    }

    /// <summary>
    /// Completes when this has ended: with null after disposal, and otherwise with the cause, such as that the adapter or bluetoothd has
    /// gone. It never throws.
    /// </summary>
    public Task<DBusException?> Closed => _closed.Task;

    /// <summary>Where its objects are exported.</summary>
    internal ObjectPath Path { get; } = $"/dbusgen/bluetooth/registration{Interlocked.Increment(ref _lastNumber)}";

    /// <summary>BlueZ's objects, for as long as this lasts.</summary>
    internal DBusObjectView View { get; private set; } = null!;

    /// <summary>The unique name of the bluetoothd that has it.</summary>
    internal string Daemon { get; private set; } = "";

    /// <summary>Takes it back from BlueZ.</summary>
    public ValueTask DisposeAsync() => new(_disposal.Value);

    /// <param name="bus">The connection.</param>
    /// <param name="owner">BlueZ's object that takes the registration, and with which it ends.</param>
    /// <param name="attempt">What this is for, to follow "Could not".</param>
    /// <param name="register">Exports the objects, and tells BlueZ of them.</param>
    /// <param name="unregister">Gets their path.</param>
    /// <param name="cancellationToken">Cancels registering.</param>
    internal static async Task<BluetoothRegistration> StartAsync(
        DBusConnection bus,
        ObjectPath owner,
        string attempt,
        Func<BluetoothRegistration, Task> register,
        Func<ObjectPath, Task> unregister,
        CancellationToken cancellationToken
    )
    {
        var registration = new BluetoothRegistration(bus, owner);
        try
        {
            DBusObjectView view = await BlueZ.OpenViewAsync(bus, attempt, cancellationToken).ConfigureAwait(false);
            registration.View = view;
            registration.Own(view);
            _ = registration.EndWithOwnerAsync(view.WatchSnapshots<AdapterProperties>(owner, CommonOptions.UntilServiceLeaves));
            registration.Daemon = await new DBusDaemonProxy(bus)
                .GetNameOwnerAsync(BlueZ.Name, cancellationToken)
                .Trying(attempt)
                .ConfigureAwait(false);

            // Otherwise any program that the bus lets call us could pose as a device.
            registration._onlyForBlueZ = new() { Authorize = request => new(request.Call.Sender == registration.Daemon) };
            registration._unregister = () => unregister(registration.Path);

            // This is not cancelled halfway, since BlueZ would finish it all the same.
            await register(registration).Trying(attempt).ConfigureAwait(false);
            cancellationToken.ThrowIfCancellationRequested();
            return registration;
        }
        catch (Exception error)
        {
            DBusException? loss = error is BluetoothException ? registration.FindLoss() : null;
            await registration.DisposeAsync().ConfigureAwait(false);
            if (loss is not null)
            {
                throw loss;
            }

            throw;
        }
    }

    internal void Export(ObjectPath path, DBusStubBase stub) => Own(_bus.Export(path, stub, _onlyForBlueZ));

    /// <summary>Disposes the part at the end, or at once if that has come.</summary>
    internal void Own(IDisposable part)
    {
        lock (_gate)
        {
            if (!Closed.IsCompleted)
            {
                _parts.Push(part);
                return;
            }
        }

        part.Dispose();
    }

    /// <summary>The first end counts.</summary>
    internal void End(DBusException? cause)
    {
        lock (_gate)
        {
            // The parts go first, so that whoever awaits the end can use them again at once.
            while (_parts.TryPop(out IDisposable? part))
            {
                part.Dispose();
            }

            _closed.TrySetResult(cause);
        }
    }

    /// <summary>After such a loss BlueZ cannot read what was exported for it, and its complaint about that would mislead.</summary>
    private DBusException? FindLoss()
    {
        // Ending also disposes the view, so the lock keeps the two checks together.
        lock (_gate)
        {
            if (Closed.IsCompleted)
            {
                return Closed.Result;
            }

            return View is { HasServiceLeft: true } ? BlueZ.DescribeLeaving(_bus) : null;
        }
    }

    private async Task EndWithOwnerAsync(DBusSubscription<DBusObjectChange<AdapterProperties>> adapters)
    {
        try
        {
            await foreach (var change in adapters.WithCancellation(default).ConfigureAwait(false))
            {
                if (change.Kind == DBusObjectChangeKind.Removed && change.Path == _owner)
                {
                    End(BluetoothAdapter.DescribeRemoval(_bus, change));
                }
            }

            End(adapters.EndReason == DBusEndReason.ConnectionDisposed ? BlueZ.ConnectionDisposed() : null);
        }
        catch (DBusException error)
        {
            End(error.MeansNoService() ? BlueZ.DescribeLeaving(_bus) : error);
        }
    }

    private async Task WithdrawAsync()
    {
        if (!Closed.IsCompleted && _unregister is not null)
        {
            await ServiceErrors.CleanUpAsync(_unregister).ConfigureAwait(false);
        }

        End(null);
    }
}
