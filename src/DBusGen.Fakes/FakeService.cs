namespace DBusGen.Fakes;

/// <summary>
/// What every fake has in common. A fake is a service with a connection of its own, so that stopping it looks like the end of a process.
/// Its members are safe on any thread.
/// </summary>
public abstract class FakeService : IAsyncDisposable
{
    private readonly string _address;
    private readonly DBusConnectionOptions? _options;
    private readonly string[] _names;

    // Starting and stopping take several steps, which must not interleave.
    private readonly SemaphoreSlim _startingOrStopping = new(1);
    private volatile DBusConnection? _connection;
    private bool _isDisposed;

    private protected FakeService(string address, DBusConnectionOptions? options, params string[] names)
    {
        ArgumentException.ThrowIfNullOrEmpty(address);

        // A bus that is restarted keeps its address, but not the guid in it.
        _address = string.Join(';', address.Split(';').Select(RemoveGuid));
        _options = options;
        _names = names;
    }

    /// <summary>Whether it is on the bus.</summary>
    public bool IsRunning => _connection is { State: DBusConnectionState.Connected };

    /// <summary>The connection of the present run, or null while it is stopped.</summary>
    internal DBusConnection? Connection => _connection;

    /// <summary>Leaves the bus, as a crash does. Calls that it has not answered fail.</summary>
    public Task StopAsync() => ChangeAsync(startsAgain: false);

    /// <summary>
    /// Stops if it is running, and starts again under a new unique name. It keeps what the real service would, such as what is on disk.
    /// </summary>
    public Task RestartAsync() => ChangeAsync(startsAgain: true);

    /// <summary>Stops it for good.</summary>
    public async ValueTask DisposeAsync()
    {
        Volatile.Write(ref _isDisposed, true);
        await StopAsync().ConfigureAwait(false);
        OnDisposed();
        GC.SuppressFinalize(this);
    }

    /// <summary>Starts a new fake for the first time.</summary>
    private protected static async Task<TFake> LaunchAsync<TFake>(TFake fake)
        where TFake : FakeService
    {
        await fake.RestartAsync().ConfigureAwait(false);
        return fake;
    }

    /// <summary>Exports the objects of a new run, before the names are taken. The exports end with the connection.</summary>
    private protected abstract void OnStarting(DBusConnection connection);

    /// <summary>Forgets what the real service loses with its process. The connection has closed by now.</summary>
    private protected abstract void OnStopped();

    /// <summary>Ends the test's waits for what can no longer come. It runs for each disposal, after the fake has stopped.</summary>
    private protected virtual void OnDisposed() { }

    /// <summary>For what a test can do only to a service that runs.</summary>
    private protected DBusConnection RequireRunning() =>
        _connection ?? throw new InvalidOperationException($"The {GetType().Name} is stopped. Call RestartAsync first.");

    private static string RemoveGuid(string address) =>
        string.Join(',', address.Split(',').Where(part => !part.StartsWith("guid=", StringComparison.Ordinal)));

    private async Task ChangeAsync(bool startsAgain)
    {
        await _startingOrStopping.WaitAsync().ConfigureAwait(false);
        try
        {
            await LeaveAsync().ConfigureAwait(false);
            if (startsAgain)
            {
                ObjectDisposedException.ThrowIf(Volatile.Read(ref _isDisposed), this);
                await JoinAsync().ConfigureAwait(false);
            }
        }
        finally
        {
            _startingOrStopping.Release();
        }
    }

    private async Task JoinAsync()
    {
        DBusConnection connection = await DBusConnection.ConnectAsync(_address, _options).ConfigureAwait(false);
        _connection = connection;
        try
        {
            OnStarting(connection);
            foreach (string name in _names)
            {
                await connection.RequestNameAsync(name).ConfigureAwait(false);
            }
        }
        catch
        {
            await LeaveAsync().ConfigureAwait(false);
            throw;
        }
    }

    private async Task LeaveAsync()
    {
        if (_connection is not { } connection)
        {
            return;
        }

        await connection.DisposeAsync().ConfigureAwait(false);
        _connection = null;
        OnStopped();
    }
}
