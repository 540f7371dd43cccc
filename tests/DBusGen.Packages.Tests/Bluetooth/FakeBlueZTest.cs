namespace DBusGen.Packages.Tests.Bluetooth;

/// <summary>
/// A test with a fake BlueZ that has one adapter, and whose clock stands still. It fails if a connection reported any error.
/// </summary>
public abstract class FakeBlueZTest : IAsyncLifetime
{
    private readonly Stack<IAsyncDisposable> _owned = new();

    protected FakeTimeProvider Clock { get; } = new();

    protected Inbox<Exception> Reported { get; } = new();

    protected InMemoryBus Wire { get; private set; } = null!;

    protected FakeBlueZ BlueZ { get; private set; } = null!;

    protected FakeAdapter Radio { get; private set; } = null!;

    protected DBusConnection Bus { get; private set; } = null!;

    public virtual async Task InitializeAsync()
    {
        Wire = OwnAsync(new InMemoryBus(new() { SystemBusLimits = true }));
        BlueZ = OwnAsync(await FakeBlueZ.StartAsync(Wire.Address, new() { TimeProvider = Clock }));
        BlueZ.Connection!.UnhandledError += (_, report) => Reported.Add(report.Exception);
        Radio = BlueZ.AddAdapter();
        Bus = await ConnectAsync();
    }

    public async Task DisposeAsync()
    {
        while (_owned.TryPop(out IAsyncDisposable? part))
        {
            await part.DisposeAsync().AsTask().Guarded();
        }

        Assert.Empty(await Reported.TakeAsync(Reported.Count));
    }

    protected async Task<DBusConnection> ConnectAsync(DBusConnectionOptions? options = null)
    {
        DBusConnection connection = await Wire.ConnectAsync(options);
        connection.UnhandledError += (_, report) => Reported.Add(report.Exception);
        return OwnAsync(connection);
    }

    protected T OwnAsync<T>(T part)
        where T : IAsyncDisposable
    {
        _owned.Push(part);
        return part;
    }

    /// <summary>Reads a stream in the background until the test ends.</summary>
    protected Reading<T> Read<T>(IAsyncEnumerable<T> stream) => OwnAsync(new Reading<T>(stream));
}
