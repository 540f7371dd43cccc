using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Tray;

public sealed class TrayOnFakeTests : TrayTests
{
    private FakeTrayHost _host = null!;
    private FakeTrayIcon _icon = null!;

    public override async Task DisposeAsync()
    {
        await _host.DisposeAsync();
        await base.DisposeAsync();
    }

    protected override async Task StartWatcherAsync() => _host = await FakeTrayHost.StartAsync(Desktop.Bus.Address);

    protected override async Task KillWatcherAsync() => await _host.DisposeAsync();

    protected override async Task StartPanelAsync() => _icon = await _host.NextAsync().Guarded();

    protected override async Task ExpectMenuAsync(string menu)
    {
        string? seen = null;
        try
        {
            await _icon.WaitForStateAsync(state => (seen = Describe(state.Menu)) == menu).Guarded();
        }
        catch (TimeoutException)
        {
            Assert.Fail($"Expected {menu}, but saw {seen}");
        }
    }

    protected override Task ClickAsync(params string[] labels) => _icon.ClickMenuAsync(labels);

    protected override Task OpenAsync(string label) => _icon.OpenMenuAsync(label);

    private static string Describe(IReadOnlyList<FakeTrayMenuItem> menu) => string.Join(", ", menu.Select(Describe));

    private static string Describe(FakeTrayMenuItem item)
    {
        int state = item.IsChecked == true ? 1 : 0;
        string toggle = item switch
        {
            { IsRadio: true } => $"({state})",
            { IsChecked: not null } => $"[{state}]",
            _ => "",
        };
        string disabled = item.IsEnabled ? "" : " off";
        string submenu = item.Items.Count == 0 ? "" : $" {{{Describe(item.Items)}}}";
        return item.IsSeparator ? "-" : item.Label + toggle + disabled + submenu;
    }
}
