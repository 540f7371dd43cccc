namespace DBusGen.Tests.Support;

/// <summary>A player service and a client of it, on a private bus.</summary>
internal sealed class PlayerRig : IAsyncDisposable
{
    private PlayerRig(SuiteBus bus, DBusConnection service, DBusConnection client, DBusExportOptions? exportOptions)
    {
        Bus = bus;
        Service = service;
        Client = client;
        service.UnhandledError += (_, report) => ServiceErrors.Add(report);
        client.UnhandledError += (_, report) => ClientErrors.Add(report);
        Stub = new PlayerStub(Player);
        Export = service.Export(Player.Path, Stub, exportOptions);
        Proxy = new PlayerProxy(client, Player.Name, Player.Path);
    }

    public SuiteBus Bus { get; }

    public DBusConnection Service { get; }

    public DBusConnection Client { get; }

    public Player Player { get; } = new();

    public PlayerStub Stub { get; }

    public IDisposable Export { get; }

    public PlayerProxy Proxy { get; }

    public Inbox<DBusErrorEventArgs> ServiceErrors { get; } = new();

    public Inbox<DBusErrorEventArgs> ClientErrors { get; } = new();

    public static async Task<PlayerRig> StartAsync(
        DBusConnectionOptions? service = null,
        DBusConnectionOptions? client = null,
        DBusExportOptions? export = null,
        bool? systemBusLimits = null,
        bool needsDaemon = false
    )
    {
        SuiteBus bus = await SuiteBus.StartAsync(systemBusLimits, needsDaemon);
        var rig = new PlayerRig(bus, await bus.ConnectAsync(service), await bus.ConnectAsync(client), export);
        await rig.Service.RequestNameAsync(Player.Name, DBusRequestNameFlags.AllowReplacement | DBusRequestNameFlags.DoNotQueue);
        return rig;
    }

    /// <summary>Starts a second service that takes the name over.</summary>
    public async Task<DBusConnection> ReplaceServiceAsync(Player player)
    {
        DBusConnection successor = await Bus.ConnectAsync();
        successor.Export(Player.Path, new PlayerStub(player));
        await successor.RequestNameAsync(Player.Name, DBusRequestNameFlags.ReplaceExisting | DBusRequestNameFlags.DoNotQueue);
        return successor;
    }

    /// <summary>A round trip: once it ends, the client has read all that the service sent before it.</summary>
    public Task SyncAsync() => Client.CallAsync(DBusMessage.CreateCall(Player.Name, "/", "org.freedesktop.DBus.Peer", "Ping")).Guarded();

    public Task<DBusMessage> CallAsync(string? interfaceName, string member, params Variant[] body) =>
        Client.CallAsync(DBusMessage.CreateCall(Player.Name, Player.Path, interfaceName, member, body)).Guarded();

    public ValueTask DisposeAsync() => Bus.DisposeAsync();
}
