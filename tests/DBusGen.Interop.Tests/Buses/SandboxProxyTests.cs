using DBusGen.Interop.Tests.Tools;

namespace DBusGen.Interop.Tests.Buses;

/// <summary>The view of a Flatpak app, whose bus is a filtering xdg-dbus-proxy.</summary>
public sealed class SandboxProxyTests : IAsyncLifetime, IDisposable
{
    // The proxy writes one byte once it listens, and runs while that pipe stays open.
    private const string Launch = """xdg-dbus-proxy --fd=3 "$@" 3>&1 | { head -c1; echo; cat; }""";

    private readonly TempFolder _folder = new();
    private PrivateBus _bus = null!;
    private ChildProgram? _proxy;
    private DBusConnection? _sandboxed;

    private DBusConnection Sandboxed => _sandboxed!;

    public async Task InitializeAsync()
    {
        _bus = await PrivateBus.StartAsync();
        _proxy = ChildProgram.Start(
            null,
            "sh",
            ["-c", Launch, "sh", _bus.Address, _folder["proxy"], "--filter", $"--talk={Mirror.Name}", $"--own={Thermostat.Name}"]
        );
        Assert.Equal("x", await _proxy.ReadLineAsync());
        _sandboxed = await DBusConnection.ConnectAsync($"unix:path={_folder["proxy"]}");
    }

    public async Task DisposeAsync() => await _bus.DisposeAsync();

    public void Dispose()
    {
        _sandboxed?.Dispose();
        _proxy?.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task CallsSignalsAndDescriptorsPassTheFilter()
    {
        await Mirror.ServeAsync(await _bus.ConnectAsync());

        await MirrorClient.CheckServiceAsync(Sandboxed, files: 16);
    }

    [Fact]
    public async Task ATrialFindsMoreSlotsAndLeavesNoneTaken()
    {
        DBusConnection service = await _bus.ConnectAsync();
        var arrived = new Inbox<DBusMessage>();
        service.ExportHandler("/", (call, _) =>
        {
            arrived.Add(call);
            return default;
        });
        await service.RequestNameAsync(Mirror.Name);
        using DBusSubscription<DBusMessage> sent = await (await _bus.ConnectAsync()).BecomeMonitorAsync([
            new() { Sender = Sandboxed.UniqueName, Destination = Sandboxed.UniqueName },
        ]);

        Task[] calls =
        [
            .. Enumerable.Range(0, 400).Select(_ => Sandboxed.CallAsync(DBusMessage.CreateCall(Mirror.Name, "/", null, "Wait"))),
        ];
        (await arrived.TakeAsync(400)).ForEach(call => service.Send(call.CreateReturn()));
        await Task.WhenAll(calls).Guarded();

        HashSet<uint> unanswered = [];
        Sandboxed.Send(DBusMessage.CreateSignal("/", "org.example.Test", "End") with { Destination = Sandboxed.UniqueName });
        await foreach (DBusMessage message in sent.TakeWhile(message => message.Member != "End"))
        {
            _ = message.Member == "Ping" ? unanswered.Add(message.Serial) : unanswered.Remove(message.ReplySerial);
        }

        Assert.Empty(unanswered);
    }

    [Fact]
    public async Task ASubscriptionFollowsAWellKnownNameFromOwnerToOwner()
    {
        using DBusSubscription<(string, uint)> shouts = await MirrorClient.ProxyOn(Sandboxed).Signals.Shouted.SubscribeAsync();

        foreach (string word in new[] { "ONE", "TWO" })
        {
            DBusConnection owner = await _bus.ConnectAsync();
            await (await Mirror.ServeAsync(owner)).ShoutAsync(word);
            Assert.Equal((word, 3u), await shouts.ReadAsync().Guarded());
            await owner.ReleaseNameAsync(Mirror.Name);
        }
    }

    [Fact]
    public async Task AHiddenNameLooksAbsent()
    {
        const string Hidden = "org.example.Hidden";
        await (await _bus.ConnectAsync()).RequestNameAsync(Hidden);
        Inbox<string?> owners = new();

        using DBusSubscription watch = await Sandboxed.WatchNameAsync(Hidden, owners.Add);

        Assert.Null(await owners.NextAsync());
        await Expect.ErrorAsync(DBusErrors.ServiceUnknown, new MirrorProxy(Sandboxed, Hidden, Mirror.Path).ShoutAsync("hello"));
        Assert.DoesNotContain(Hidden, await new DBusDaemonProxy(Sandboxed).ListNamesAsync());
    }

    [Fact]
    public async Task ASandboxedServiceAnswersTheOutside()
    {
        await Thermostat.ServeAsync(Sandboxed);

        Assert.Equal(
            "d 20\n",
            await ChildProgram.RunAsync(
                _bus.Address,
                "busctl",
                "--user",
                "get-property",
                Thermostat.Name,
                Thermostat.Path,
                Thermostat.Name,
                "Target"
            )
        );
    }
}
