using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Tray;

public sealed class TrayOnLibdbusmenuTests : TrayTests
{
    // It prints the menu whenever that changes, and reads "click LABEL" and "open LABEL".
    private const string Panel = """
        import re, sys, gi
        gi.require_version("Dbusmenu", "0.4")
        from gi.repository import Dbusmenu, GLib

        client, last = Dbusmenu.Client.new(sys.argv[1], sys.argv[2]), None

        def label(item):
            return re.sub("_(_?)", r"\1", item.property_get("label") or "")

        def describe_all(menu):
            texts = [describe(item) for item in menu.get_children() if item.property_get_bool("visible")]
            # A placeholder is disabled and has no label.
            return ", ".join(text for text in texts if text != " off")

        def describe(item):
            if item.property_get("type") == "separator":
                return "-"
            text = label(item)
            if item.property_get("toggle-type"):
                text += {"checkmark": "[%s]", "radio": "(%s)"}[item.property_get("toggle-type")] % item.property_get_int("toggle-state")
            text += "" if item.property_get_bool("enabled") else " off"
            children = describe_all(item)
            return text + (" {%s}" % children if children else "")

        def show():
            global last
            text = describe_all(client.get_root()) if client.get_root() else ""
            if text != last:
                last = text
                print(text, flush=True)
            return True

        def walk(item):
            return [item] + [found for child in item.get_children() for found in walk(child)]

        def obey(channel, condition):
            verb, wanted = channel.readline().rstrip("\n").split(" ", 1)
            item = next(item for item in walk(client.get_root()) if label(item) == wanted)
            if verb == "click":
                item.handle_event("clicked", GLib.Variant("i", 0), 0)
            else:
                item.send_about_to_show(None, None)
            return True

        GLib.timeout_add(10, show)
        GLib.io_add_watch(GLib.IOChannel.unix_new(0), GLib.PRIORITY_DEFAULT, GLib.IOCondition.IN, obey)
        GLib.MainLoop().run()
        """;

    private ChildProgram _watcher = null!;
    private ChildProgram _panel = null!;

    [Fact]
    public async Task TheFakeDeclaresNothingThatTheRealWatcherLacks()
    {
        await using var bus = new InMemoryBus();
        await using var fake = await FakeTrayHost.StartAsync(bus.Address);

        var ours = Assert.Single(await Declarations.IntrospectAsync(await bus.ConnectAsync(), Watcher, "/StatusNotifierWatcher"));

        Assert.Empty(Declarations.FindMisfits(ours, await Declarations.IntrospectAsync(Observer, Watcher, "/StatusNotifierWatcher")));
    }

    protected override async Task StartWatcherAsync() => _watcher = await Desktop.StartTrayWatcherAsync();

    protected override Task KillWatcherAsync() => Desktop.KillAsync(_watcher, Watcher);

    protected override async Task StartPanelAsync() =>
        _panel = Desktop.Start(
            "/usr/bin/python3",
            "-c",
            Panel,
            await FindItemAsync(),
            (await ReadItemAsync())["Menu"].GetObjectPath().Value
        );

    protected override async Task ExpectMenuAsync(string menu)
    {
        List<string> seen = [];
        try
        {
            while (seen.LastOrDefault() != menu)
            {
                seen.Add(await _panel.ReadLineAsync());
            }
        }
        catch (TimeoutException)
        {
            Assert.Fail($"Expected {menu}, but saw:\n{string.Join('\n', seen.TakeLast(5))}\n{_panel.Errors}");
        }
    }

    protected override Task ClickAsync(params string[] labels) => _panel.Input.WriteLineAsync($"click {labels[^1]}");

    protected override Task OpenAsync(string label) => _panel.Input.WriteLineAsync($"open {label}");
}
