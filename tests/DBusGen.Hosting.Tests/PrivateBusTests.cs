namespace DBusGen.Hosting.Tests;

public sealed class PrivateBusTests
{
    [Fact]
    public async Task DisposalEndsTheDaemonTheConnectionsAndTheFolder()
    {
        Assert.True(PrivateBus.IsAvailable);
        PrivateBus bus = await PrivateBus.StartAsync();
        DBusConnection connection = await bus.ConnectAsync();
        int? daemon = connection.PeerCredentials!.ProcessId;
        Assert.True(Directory.Exists($"/proc/{daemon}") && Directory.Exists(FolderOf(bus.Address)));

        await bus.DisposeAsync();
        await bus.DisposeAsync();

        Assert.Null(await connection.Closed.Guarded());
        Assert.False(Directory.Exists($"/proc/{daemon}") || Directory.Exists(FolderOf(bus.Address)));
        await Assert.ThrowsAsync<ObjectDisposedException>(() => bus.ConnectAsync());
        await Assert.ThrowsAsync<ObjectDisposedException>(() => bus.RestartAsync());
    }

    [Theory]
    [InlineData("-KILL", "")]
    [InlineData("-TERM", "-")]
    [InlineData("-HUP", "-")]
    public async Task TheDaemonAndTheFolderGoWhenTheirOwnerOrItsGroupIsKilled(string signal, string groupPrefix)
    {
        using ChildProgram owner = BusOwner.Start();
        string address = await owner.ReadLineAsync();
        await using DBusConnection witness = await DBusConnection.ConnectAsync(address);

        await KillAsync(owner, signal, groupPrefix, FolderOf(address));

        Assert.NotNull(await witness.Closed.Guarded());
        Assert.False(Directory.Exists(FolderOf(address)));
    }

    [Fact]
    public async Task TheFolderAlsoGoesWhenTheOwnerIsKilledWhileTheDaemonIsDown()
    {
        using ChildProgram owner = BusOwner.Start(BusOwner.KillFirst);
        string folder = FolderOf(await owner.ReadLineAsync());
        Assert.True(Directory.Exists(folder));

        await KillAsync(owner, "-KILL", "", folder);

        Assert.False(Directory.Exists(folder));
    }

    [Theory]
    [InlineData("no-such-daemon")]
    [InlineData("/nonexistent/dbus-daemon")]
    public void AMissingDaemonIsNamedWithTheWaysOut(string program)
    {
        string message = Assert.Throws<InvalidOperationException>(() => PrivateBus.Start(new() { DaemonPath = program })).Message;

        Assert.Contains($"'{program}'", message);
        Assert.Contains("CreatePair", message);
    }

    [Fact]
    public void ABadConfigurationGivesTheDaemonsOwnWords() =>
        Assert.Contains(
            "nonsense",
            Assert.Throws<InvalidOperationException>(() => PrivateBus.Start(new() { ExtraConfiguration = "<nonsense/>" })).Message
        );

    [Fact]
    public Task StartingCanBeCancelled() =>
        Assert.ThrowsAnyAsync<OperationCanceledException>(() => PrivateBus.StartAsync(cancellationToken: new(canceled: true)));

    [Theory]
    [InlineData(null)]
    [InlineData("tcp:host=127.0.0.1,port=0")]
    public async Task AConnectionComesBackAfterARestart(string? listenAddress)
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ListenAddress = listenAddress, ExtraConfiguration = "<allow_anonymous/>" }
        );
        DBusConnection connection = await bus.ConnectAsync(HostRig.Reconnecting with { AuthMechanisms = DBusAuthMechanisms.Anonymous });
        var states = new Inbox<DBusConnectionState>();
        connection.StateChanged += (_, state) => states.Add(state);
        string before = bus.Address;

        await bus.RestartAsync();

        Assert.Equal([DBusConnectionState.Reconnecting, DBusConnectionState.Connected], await states.TakeAsync(2));
        Assert.DoesNotContain(connection.ServerGuid, before);
        Assert.Contains(connection.ServerGuid, bus.Address);
    }

    [Fact]
    public async Task AnActivatedServiceSeesOnlyThisBusAndCanPrintAnyAmount()
    {
        using var services = new TempFolder();
        await File.WriteAllTextAsync(
            services["run"],
            """seq 100000; echo "[$GREETING $DBUS_SESSION_BUS_ADDRESS $DBUS_SYSTEM_BUS_ADDRESS]"; exit 3"""
        );
        await File.WriteAllTextAsync(
            services["org.example.Loud.service"],
            $"[D-BUS Service]\nName=org.example.Loud\nExec=/bin/sh {services["run"]}\n"
        );
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new()
            {
                ServiceDirectory = services.Path,
                Environment = new Dictionary<string, string> { ["GREETING"] = "hello" },
            }
        );
        DBusConnection connection = await bus.ConnectAsync();

        DBusException error = await Assert.ThrowsAsync<DBusException>(() => connection.StartServiceAsync("org.example.Loud"));

        Assert.Equal("org.freedesktop.DBus.Error.Spawn.ChildExited", error.ErrorName);
        Assert.Contains($"[hello {bus.Address} {bus.Address.Split(',')[0]}]", bus.ReadLog());
        Assert.Equal(
            ["org.example.Loud", "org.freedesktop.DBus"],
            (await new DBusDaemonProxy(connection).ListActivatableNamesAsync()).Order()
        );
    }

    [Fact]
    public async Task TheInProcessPairCarriesCallsBothWaysAndEndsTogether()
    {
        (DBusConnection first, DBusConnection second) = DBusConnection.CreatePair();
        first.Export("/first", new WorkerStub(new Worker()));
        second.Export("/second", new WorkerStub(new Worker()));

        Assert.Equal("a", await new WorkerProxy(second, null, "/first").EchoAsync("a"));
        Assert.Equal("b", await new WorkerProxy(first, Worker.Name, "/second").EchoAsync("b"));

        await first.DisposeAsync();
        Assert.Equal(DBusErrors.Disconnected, (await second.Closed.Guarded())?.ErrorName);
    }

    private static string FolderOf(string address) => Path.GetDirectoryName(DBusAddress.ParseList(address)[0].Parameters["path"])!;

    // Waits for the folder's removal by watching for it, since the shell that removes it is not our child.
    private static async Task KillAsync(ChildProgram owner, string signal, string groupPrefix, string folder)
    {
        var gone = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var watcher = new FileSystemWatcher(Path.GetDirectoryName(folder)!, Path.GetFileName(folder));
        watcher.Deleted += (_, _) => gone.TrySetResult();
        watcher.EnableRaisingEvents = true;

        await ChildProgram.RunAsync(null, "/bin/sh", "-c", $"kill {signal} {groupPrefix}{owner.Id}");
        await gone.Task.Guarded();
    }
}
