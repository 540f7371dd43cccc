namespace DBusGen.Desktop.Tests.Launching;

public sealed class SingleInstanceTests : IDisposable
{
    private const string AppId = "org.example.Note-Pad";

    private readonly DesktopSession _desktop = new();

    public void Dispose() => _desktop.Dispose();

    [Fact]
    public async Task GapplicationActivatesOpensAndRunsActions()
    {
        await using SingleInstance first = (await ClaimAsync(new()))!;
        await using var launches = first.GetAsyncEnumerator();
        _desktop.Environment["XDG_ACTIVATION_TOKEN"] = _desktop.Environment["DESKTOP_STARTUP_ID"] = "token";

        await _desktop.RunAsync("gapplication", "launch", AppId);
        await _desktop.RunAsync("gapplication", "launch", AppId, "/a b#1.txt", "https://example.org/");
        await _desktop.RunAsync("gapplication", "action", AppId, "show-page", "7");

        Assert.True(await launches.NextAsync() is { Uris: [], Action: null, ActivationToken: "token" });
        Assert.True(await launches.NextAsync() is { Uris: [_, "https://example.org/"], Paths: ["/a b#1.txt"] });
        AppLaunch action = await launches.NextAsync();
        Assert.Equal(("show-page", 7), (action.Action, action.Parameter!.Value.GetInt32()));
    }

    [Fact]
    public async Task ALaunchIsHandedToAGApplication()
    {
        const string Editor = """
            import sys
            from gi.repository import Gio
            app = Gio.Application(application_id=sys.argv[1], flags=Gio.ApplicationFlags.HANDLES_OPEN | Gio.ApplicationFlags.IS_SERVICE)
            app.connect("open", lambda app, files, count, hint: print(files[0].get_path(), flush=True))
            app.hold()
            app.run([])
            """;
        ChildProgram editor = await _desktop.StartServiceAsync(AppId, "/usr/bin/python3", "-c", Editor, AppId);

        Assert.Null(await ClaimAsync(AppLaunch.FromArguments(["50%20 é?.txt"])));

        Assert.Equal(Path.GetFullPath("50%20 é?.txt"), await editor.ReadLineAsync());
    }

    [Fact]
    public void OptionsAreNoFilesAndAHashGivesNoOtherFile()
    {
        string page = typeof(AppLaunch).Assembly.Location;

        var launch = AppLaunch.FromArguments(["--hidden", "file:///tmp/Report #2.txt", $"file://{page}#top"]);

        Assert.Equal(["/tmp/Report #2.txt", page], launch.Paths);
    }

    [Fact]
    public async Task OfManyLaunchesAtOnceOneStaysAndGetsTheOthers()
    {
        string[] links = [.. Enumerable.Range(0, 8).Select(number => $"example:{number}")];

        SingleInstance?[] claims = await Task.WhenAll(links.Select(link => ClaimAsync(new() { Uris = [link], ActivationToken = link })));

        SingleInstance winner = Assert.Single(claims.OfType<SingleInstance>());
        await winner.DisposeAsync();
        List<AppLaunch> handed = await winner.ToListAsync().Guarded();
        Assert.Equal(links.Where((_, index) => claims[index] is null), handed.Select(launch => launch.Uris[0]).Order());
        Assert.All(handed, launch => Assert.Equal(launch.Uris[0], launch.ActivationToken));
        Assert.NotNull(await ClaimAsync(new()));
    }

    [Fact]
    public async Task ALaunchTakesOverFromAnInstanceThatExitsAsItIsCalled()
    {
        await using var bus = new InMemoryBus();
        DBusConnection leaving = await bus.ConnectAsync();
        await SingleInstance.ClaimAsync(leaving, AppId, new());
        using MessageTap lost = bus.Drop(message => message.Member == "Activate");
        Task<SingleInstance?> claiming = SingleInstance.ClaimAsync(await bus.ConnectAsync(), AppId, new());
        await lost.NextAsync().Guarded();

        await leaving.DisposeAsync();

        Assert.NotNull(await claiming.Guarded());
    }

    [Theory]
    [InlineData("editor")]
    [InlineData(":1.5")]
    public async Task AnIdThatIsNoBusNameIsRefused(string appId)
    {
        DBusConnection app = await _desktop.Bus.ConnectAsync();

        var error = await Assert.ThrowsAsync<ArgumentException>(() => SingleInstance.ClaimAsync(app, appId, new()));

        Assert.Contains(appId, error.Message);
    }

    private async Task<SingleInstance?> ClaimAsync(AppLaunch launch) =>
        await SingleInstance.ClaimAsync(await _desktop.Bus.ConnectAsync(), AppId, launch).Guarded();
}
