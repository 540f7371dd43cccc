using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Tray;

/// <summary>An icon's registration, with watchers that are slow, refuse it or leave.</summary>
public sealed class RegistrationTests : ClockedTest
{
    private const string Watcher = "org.kde.StatusNotifierWatcher";
    private const string Register = "RegisterStatusNotifierItem";

    private readonly Inbox<bool> _changes = new();

    [Fact]
    public async Task AWatcherThatStallsTakesTheIconLate()
    {
        await using FakeTrayHost host = await FakeTrayHost.StartAsync(Bus.Address);
        await host.StopAsync();
        await ShowAsync();

        await StallCallAsync(Register, host.RestartAsync);

        Assert.True(await _changes.NextAsync());
        Assert.Single(host.Icons);
        Assert.Equal(DBusErrors.NoReply, Assert.IsType<DBusException>(await Reports.NextAsync()).ErrorName);
    }

    [Fact]
    public async Task ShowingDoesNotWaitForAWatcherThatStalls()
    {
        await using FakeTrayHost host = await FakeTrayHost.StartAsync(Bus.Address);
        using (MessageTap held = Bus.Hold(message => message.Member == Register))
        {
            Task<ShownTrayIcon> showing = ShowAsync();
            await held.NextAsync().Guarded();
            await Clock.TurnUntilAsync(showing, TimeSpan.FromSeconds(1));
            Assert.False((await showing).IsRegistered);
        }

        Assert.True(await _changes.NextAsync());
    }

    [Theory]
    [InlineData(DBusErrors.UnknownObject)]
    [InlineData(DBusErrors.Failed)]
    public async Task AWatcherThatRefusesIsAskedUntilItAccepts(string refusal)
    {
        await ShowAsync();
        DBusConnection watcher = await Bus.ConnectAsync();
        int calls = 0;
        watcher.ExportHandler("/StatusNotifierWatcher", (call, _) =>
            ++calls > 8 ? new(call.CreateReturn()) : throw new DBusException(refusal, "Not yet.")
        );
        await watcher.RequestNameAsync(Watcher);

        Task<bool> change = _changes.NextAsync();
        await Clock.TurnUntilAsync(change, TimeSpan.FromSeconds(1));

        Assert.True(await change);
        Assert.Equal("Not yet.", (await Reports.NextAsync()).Message);
    }

    [Fact]
    public async Task TheNextWatcherGetsTheIconIfOneLeavesWithNoAnswer()
    {
        await using FakeTrayHost host = await FakeTrayHost.StartAsync(Bus.Address);
        using (MessageTap lost = Bus.Drop(message => message.Member == Register))
        {
            Task<ShownTrayIcon> showing = ShowAsync();
            await lost.NextAsync().Guarded();
            await host.StopAsync();
            Assert.False((await showing).IsRegistered);
        }

        await host.RestartAsync();

        Assert.True(await _changes.NextAsync());
        Assert.Single(host.Icons);
    }

    [Fact]
    public async Task AHandlerThatThrowsIsReportedAndEndsNothing()
    {
        ShownTrayIcon shown = await ShowAsync();
        shown.RegistrationChanged += () => throw new InvalidOperationException("The handler failed.");

        await using FakeTrayHost host = await FakeTrayHost.StartAsync(Bus.Address);
        Assert.Equal("The handler failed.", (await Reports.NextAsync()).Message);
        await host.StopAsync();

        Assert.Equal([true, false], await _changes.TakeAsync(2));
    }

    [Fact]
    public async Task TheRegistrationEndsQuietlyWithTheConnection()
    {
        await using FakeTrayHost host = await FakeTrayHost.StartAsync(Bus.Address);
        ShownTrayIcon shown = await ShowAsync();
        FakeTrayIcon icon = Assert.Single(host.Icons);
        Assert.True(shown.IsRegistered);

        await App.DisposeAsync();
        await icon.Removed.Guarded();

        Assert.False(shown.IsRegistered);
        await shown.DisposeAsync();
        Assert.Equal(0, Reports.Count);
    }

    private async Task<ShownTrayIcon> ShowAsync()
    {
        ShownTrayIcon shown = await new TrayIcon("tests").ShowAsync(App).Guarded();
        shown.RegistrationChanged += () => _changes.Add(shown.IsRegistered);
        return shown;
    }
}
