namespace DBusGen.Interop.Tests.Support;

public enum BusKind
{
    Daemon,
    DaemonWithSystemLimits,
    Broker,
    Memory,
    MemoryWithSystemLimits,
}

/// <summary>A private dbus-daemon or dbus-broker, or a bus in memory. Disposing it closes the connections made through it.</summary>
internal sealed class TestBus(string address, Func<ValueTask> stop) : IAsyncDisposable
{
    private readonly List<DBusConnection> _connections = [];

    public string Address { get; } = address;

    /// <param name="kind">Which bus.</param>
    /// <param name="forbidsPings">A real bus's policy then forbids them, as that of the system bus does.</param>
    public static async Task<TestBus> StartAsync(BusKind kind = BusKind.Daemon, bool forbidsPings = false)
    {
        string policy = forbidsPings ? """<policy context="mandatory"><deny send_interface="org.freedesktop.DBus.Peer"/></policy>""" : "";
        if (kind is BusKind.Memory or BusKind.MemoryWithSystemLimits)
        {
            var memory = new InMemoryBus(new() { SystemBusLimits = kind == BusKind.MemoryWithSystemLimits });
            return new TestBus(memory.Address, memory.DisposeAsync);
        }

        if (kind != BusKind.Broker)
        {
            PrivateBus daemon = await PrivateBus.StartAsync(
                new() { SystemBusLimits = kind == BusKind.DaemonWithSystemLimits, ExtraConfiguration = policy }
            );
            return new TestBus(daemon.Address, daemon.DisposeAsync);
        }

        var folder = new TempFolder();
        ChildProgram starter = ChildProgram.Start(
            null,
            "unshare",
            ["--mount", Python.Program, .. Python.Script("start_broker.py", folder.Path, policy)]
        );
        return new TestBus(await starter.ReadLineAsync(), async () =>
        {
            using (folder)
            using (starter)
            {
                await starter.FinishAsync();
            }
        });
    }

    /// <summary>A round trip to the bus: once it ends, the bus has acted on all that the connection sent before.</summary>
    public static Task SyncAsync(DBusConnection connection) => new DBusDaemonProxy(connection).GetIdAsync().Guarded();

    public async Task<DBusConnection> ConnectAsync(DBusConnectionOptions? options = null)
    {
        _connections.Add(await DBusConnection.ConnectAsync(Address, options));
        return _connections[^1];
    }

    public ValueTask DisposeAsync()
    {
        _connections.ForEach(connection => connection.Dispose());
        return stop();
    }
}
