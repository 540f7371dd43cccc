namespace DBusGen.Desktop.Tests.Tray;

/// <summary>Plasma reads again only the level of a menu that a signal names.</summary>
public sealed class LayoutTests : ClockedTest
{
    [Fact]
    public async Task EachMenuThatHasChangedIsNamed()
    {
        var leaf = new TrayMenuItem("Leaf");
        var recent = new TrayMenuItem("Recent") { Items = { leaf } };
        var icon = new TrayIcon("test") { Menu = { recent } };
        await using ShownTrayIcon shown = await icon.ShowAsync(App);
        using MessageTap updates = Bus.Record(message => message.Member == "LayoutUpdated");

        recent.Items.Add(new TrayMenuItem("Second"));
        Assert.Equal(["", "Recent"], await ReadParentsAsync(2));

        leaf.Items.Add(new TrayMenuItem("Child"));
        Assert.Equal(["", "Recent", "Leaf"], await ReadParentsAsync(3));

        async Task<List<string>> ReadParentsAsync(int count)
        {
            List<string> parents = [];
            while (parents.Count < count)
            {
                DBusMessage update = await updates.NextAsync().Guarded();
                var question = DBusMessage.CreateCall(
                    update.Sender,
                    update.Path!.Value,
                    update.Interface,
                    "GetProperty",
                    update.ReadBody()[1],
                    "label"
                );
                parents.Add((await App.CallAsync(question).Guarded()).ReadBody()[0].GetVariant().GetString());
            }

            return parents;
        }
    }
}
