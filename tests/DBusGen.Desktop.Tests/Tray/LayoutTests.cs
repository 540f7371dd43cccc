namespace DBusGen.Desktop.Tests.Tray;

/// <summary>What Plasma needs, which reads a menu one level at a time and keeps what it has read, and what GNOME needs.</summary>
public sealed class LayoutTests : ClockedTest
{
    private readonly TrayMenuItem _item = new("Recent");
    private MessageTap _updates = null!;

    [Fact]
    public async Task ASubmenuThatHasChangedIsNamedAndAsksToBeReadAtItsNextOpening()
    {
        _item.Items.Add(new TrayMenuItem("First"));
        await using ShownTrayIcon shown = await ShowAsync();

        _item.Items.Add(new TrayMenuItem("Second"));

        (ObjectPath menu, int first) = await NextUpdateAsync();
        int submenu = await ReadOnlyItemAsync(menu);
        Assert.Equal((0, submenu), (first, (await NextUpdateAsync()).Parent));
        Assert.True(await OpenAsync(menu, submenu));
        Assert.False(await OpenAsync(menu, submenu));
    }

    [Fact]
    public async Task AnItemThatGainsOrLosesItsChildrenIsAnotherItem()
    {
        await using ShownTrayIcon shown = await ShowAsync();

        _item.Items.Add(new TrayMenuItem("Child"));
        int asSubmenu = await ReadOnlyItemAsync((await NextUpdateAsync()).Menu);
        _item.Items.Clear();
        int asItem = await ReadOnlyItemAsync((await NextUpdateAsync()).Menu);

        Assert.NotEqual(asSubmenu, asItem);
    }

    [Theory]
    [InlineData("type children-display", false)]
    [InlineData("type label children-display", true)]
    public async Task OnlyGnomeIsNotToldAgainThatAnItemIsASubmenu(string names, bool isTold)
    {
        await using ShownTrayIcon shown = await ShowAsync();
        _item.Items.Add(new TrayMenuItem("Child"));
        ObjectPath menu = (await NextUpdateAsync()).Menu;

        Variant layout = await CallAsync(menu, "GetLayout", 1, await ReadOnlyItemAsync(menu), -1, Variant.Create(names.Split(' ')));

        Assert.Equal(isTold, layout[1].Get<Options>().ContainsKey("children-display"));
    }

    private async Task<Variant> CallAsync(ObjectPath menu, string method, int result, params Variant[] arguments)
    {
        var call = DBusMessage.CreateCall(App.UniqueName, menu, "com.canonical.dbusmenu", method, arguments);
        return (await App.CallAsync(call).Guarded()).ReadBody()[result];
    }

    private async Task<bool> OpenAsync(ObjectPath menu, int id) => (await CallAsync(menu, "AboutToShow", 0, id)).GetBoolean();

    private async Task<int> ReadOnlyItemAsync(ObjectPath menu)
    {
        Variant layout = await CallAsync(menu, "GetLayout", 1, 0, 1, Variant.Create(Array.Empty<string>()));
        return Assert.Single(layout.Get<(int, Options, Variant[] Children)>().Children)[0].GetInt32();
    }

    private async Task<ShownTrayIcon> ShowAsync()
    {
        ShownTrayIcon shown = await new TrayIcon("test") { Menu = { _item } }.ShowAsync(App);
        _updates = Bus.Record(message => message.Member == "LayoutUpdated");
        return shown;
    }

    private async Task<(ObjectPath Menu, int Parent)> NextUpdateAsync()
    {
        DBusMessage update = await _updates.NextAsync().Guarded();
        return (update.Path!.Value, update.ReadBody()[1].GetInt32());
    }
}
