namespace DBusGen.Interop.Tests.Peers;

/// <summary>Every type, errors, signals and descriptors, with another library across a bus.</summary>
public sealed class OnBusTests
{
    [Theory]
    [
        OnDaemon(Library.Jeepney, false),
        OnDaemon(Library.Jeepney, true),
        OnDaemon(Library.Libdbus, false),
        OnDaemon(Library.GDBus, false),
        OnDaemon(Library.GDBus, true)
    ]
    [OnBroker(Library.Jeepney, true), OnBroker(Library.Libdbus, false), OnBroker(Library.GDBus, false)]
    public async Task WeCallTheirService(BusKind kind, Library library, bool bigEndian)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        var peer = new ForeignPeer(library, bigEndian);
        using ChildProgram service = peer.Start("serve", "bus", bus.Address);
        await service.ReadLineAsync();

        DBusByteOrder order = await MirrorClient.CheckServiceAsync(await bus.ConnectAsync(), peer.Files);

        Assert.Equal(bigEndian, order == DBusByteOrder.BigEndian);
    }

    [Theory]
    [
        OnDaemon(Library.Jeepney, false),
        OnDaemon(Library.Jeepney, true),
        OnDaemon(Library.Libdbus, false),
        OnDaemon(Library.GDBus, false),
        OnDaemon(Library.GDBus, true)
    ]
    [OnBroker(Library.Jeepney, true), OnBroker(Library.Libdbus, false), OnBroker(Library.GDBus, false)]
    public async Task TheyCallOurServiceWhichLearnsWhoTheyAre(BusKind kind, Library library, bool bigEndian)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        Mirror mirror = await Mirror.ServeAsync(await bus.ConnectAsync());
        var peer = new ForeignPeer(library, bigEndian);

        using ChildProgram client = peer.Start("call", "bus", bus.Address);

        await peer.AssertPassedAsync(client);
        DBusCredentials caller = await mirror.Callers.NextAsync();
        Assert.Equal((Machine.UserId, client.Id), (caller.UserId, caller.ProcessId));
    }
}
