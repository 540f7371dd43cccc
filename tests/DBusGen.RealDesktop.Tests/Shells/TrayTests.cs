namespace DBusGen.RealDesktop.Tests.Shells;

/// <summary>An icon of one pure colour, by which it is found on the screen.</summary>
[Trait("Scene", "plasma")]
[Trait("Scene", "gnome")]
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class TrayTests : DesktopTest
{
    private const string Magenta = "FF00FF";
    private const string Green = "00FF00";

    private readonly TrayIcon _icon = new("tester") { Images = [Fill(Magenta)] };

    /// <summary>GNOME keeps the last test's icon for a moment, and moves the next one when that goes.</summary>
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Screen.ExpectColorGoneAsync(Magenta);
        await Screen.ExpectColorGoneAsync(Green);
    }

    [Fact]
    public async Task AnIconThatNeedsAttentionStaysOrBecomesItsAttentionIcon()
    {
        _icon.Status = TrayStatus.NeedsAttention;
        await using ShownTrayIcon shown = await _icon.ShowAsync(App);
        await Screen.FindColorAsync(Magenta);

        _icon.AttentionImages = [Fill(Green)];

        await Screen.FindColorAsync(Green);
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task AnEmptyMenuIsFilledWhenItOpens()
    {
        Inbox<string> clicked = new();
        string[] devices = [];
        _icon.Menu.Opening += () =>
        {
            _icon.Menu.Clear();
            Array.ForEach(devices, device => _icon.Menu.Add(new TrayMenuItem(device, () => clicked.Add(device))));
        };
        await using ShownTrayIcon shown = await _icon.ShowAsync(App);
        await Screen.FindColorAsync(Magenta);

        devices = ["Kitchen lamp"];
        await ClickMenuAsync("Kitchen lamp");

        Assert.Equal("Kitchen lamp", await clicked.NextAsync());
    }

    // The panel is answered after a second, and gets a slower handler's items as a change.
    [Theory]
    [InlineData(1)]
    [InlineData(1500)]
    [Trait(Input, "yes")]
    public async Task ASubmenuIsFilledEachTimeItOpens(int milliseconds)
    {
        Inbox<string> clicked = new();
        string label = "";
        TrayMenuItem recent = new("Recent notes");
        recent.Items.OnOpeningAsync = async () =>
        {
            recent.Items.Clear();
            await Task.Delay(milliseconds);
            recent.Items.Add(new TrayMenuItem(label, () => clicked.Add(label)));
        };
        _icon.Menu.Add(recent);
        await using ShownTrayIcon shown = await _icon.ShowAsync(App);

        foreach (string next in new[] { "Holiday plans", "Shopping list" })
        {
            label = next;
            await ClickMenuAsync("Recent notes", next);
            Assert.Equal(next, await clicked.NextAsync());
        }
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task AnItemThatGainsChildrenBecomesASubmenu()
    {
        Inbox<string> clicked = new();
        TrayMenuItem servers = new("Known servers", () => clicked.Add("item"));
        _icon.Menu.Add(servers);
        await using ShownTrayIcon shown = await _icon.ShowAsync(App);
        await ClickMenuAsync("Known servers");
        Assert.Equal("item", await clicked.NextAsync());

        servers.Items.Add(new TrayMenuItem("Home office", () => clicked.Add("child")));

        await ClickMenuAsync("Known servers", "Home office");
        Assert.Equal("child", await clicked.NextAsync(what => what != "item"));
    }

    internal static RgbaImage Fill(string color) =>
        new(32, 32, [.. Enumerable.Repeat(Convert.FromHexString($"{color}FF"), 32 * 32).SelectMany(pixel => pixel)]);

    private static async Task ClickMenuAsync(params string[] labels)
    {
        await Shell.RunAsync($"click {await Screen.FindColorAsync(Magenta)} 3");
        foreach (string label in labels)
        {
            await Screen.ClickAsync(label);
        }

        // The pointer would cover the text that is read next.
        await Shell.RunAsync("xdotool mousemove 640 400");
    }
}
