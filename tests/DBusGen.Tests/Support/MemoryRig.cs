namespace DBusGen.Tests.Support;

/// <summary>A player service and a client of it, on a bus in memory whose clock stands still until the test turns it.</summary>
internal sealed class MemoryRig : IAsyncDisposable
{
    private MemoryRig(bool systemLimits) => Bus = new InMemoryBus(new() { TimeProvider = Clock, SystemBusLimits = systemLimits });

    public FakeTimeProvider Clock { get; } = new();

    public InMemoryBus Bus { get; }

    public Player Player { get; } = new();

    public DBusConnection Service { get; private set; } = null!;

    public DBusConnection Client { get; private set; } = null!;

    public PlayerProxy Proxy => field ??= new PlayerProxy(Client, Player.Name, Player.Path);

    public Inbox<DBusErrorEventArgs> ClientErrors { get; } = new();

    public static async Task<MemoryRig> StartAsync(DBusConnectionOptions? client = null, bool systemLimits = false)
    {
        var rig = new MemoryRig(systemLimits);
        rig.Service = await rig.ServeAsync(Player.Name, rig.Player);
        rig.Client = await rig.Bus.ConnectAsync(client);
        rig.Client.UnhandledError += (_, report) => rig.ClientErrors.Add(report);
        return rig;
    }

    public async Task<DBusConnection> ServeAsync(string name, Player player)
    {
        DBusConnection service = await Bus.ConnectAsync();
        service.Export(Player.Path, new PlayerStub(player));
        await service.RequestNameAsync(name, DBusRequestNameFlags.AllowReplacement | DBusRequestNameFlags.ReplaceExisting);
        return service;
    }

    /// <summary>A round trip to the bus: once it ends, the client has read all that was delivered to it before.</summary>
    public Task SyncAsync() => new DBusDaemonProxy(Client).GetIdAsync().Guarded();

    public ValueTask DisposeAsync() => Bus.DisposeAsync();
}
