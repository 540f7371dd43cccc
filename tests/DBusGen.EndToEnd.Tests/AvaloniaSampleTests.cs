using System.Globalization;
using DBusGen.Desktop;
using DBusGen.Fakes;

namespace DBusGen.EndToEnd.Tests;

public sealed class AvaloniaSampleTests : IDisposable
{
    private readonly DesktopSession _desktop = new();

    public void Dispose() => _desktop.Dispose();

    [Fact]
    public async Task ItCollectsFromALaterLaunchADialogAndAReply()
    {
        await _desktop.StartDisplayAsync();
        await using FakePortals portals = await FakePortals.StartAsync(_desktop.Bus.Address);
        await using FakeTrayHost tray = await FakeTrayHost.StartAsync(_desktop.Bus.Address);
        await using FakeNotificationServer notifications = await FakeNotificationServer.StartAsync(_desktop.Bus.Address);
        notifications.Capabilities = ["actions", "inline-reply"];
        ChildProgram sample = _desktop.Start("dotnet", Sample.AssemblyOf("AvaloniaApp"), "first.txt");
        FakeTrayIcon icon = await tray.NextAsync().Guarded();

        await _desktop.RunAsync("dotnet", Sample.AssemblyOf("AvaloniaApp"), "https://example.org");
        ulong window = await WaitForCountAsync(2);

        var dialog = portals.AnswerNextDialogAsync<FakeFileDialog>(files => files.Accept("/a", "/b"));
        await icon.ClickMenuAsync("Add files");
        Assert.Equal(ParentWindow.X11(window), (await dialog.Guarded()).Parent);
        await WaitForCountAsync(4);

        Task asking = icon.ClickMenuAsync("Add a note");
        (await notifications.NextAsync().Guarded()).Reply("The manual");
        await asking;
        await WaitForCountAsync(5);

        await icon.ClickMenuAsync("Start at login");
        await icon.WaitForStateAsync(state => state.Menu[2].IsChecked == true && portals.AutostartCommand is not null).Guarded();
        Assert.Equal(Sample.AssemblyOf("AvaloniaApp"), portals.AutostartCommand![^1]);

        await icon.ClickMenuAsync("Quit");
        Assert.Equal((0, ""), ((await sample.FinishAsync()).ExitCode, sample.Errors));
    }

    private async Task<ulong> WaitForCountAsync(int count)
    {
        string title = $"Reading list .{count}.";
        await _desktop.WaitForWindowAsync(title);
        return ulong.Parse(await _desktop.RunAsync("xdotool", "search", "--onlyvisible", title), CultureInfo.InvariantCulture);
    }
}
