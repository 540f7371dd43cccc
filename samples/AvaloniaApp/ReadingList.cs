using Avalonia.Controls;
using DBusGen;
using DBusGen.Desktop;

namespace AvaloniaApp;

/// <summary>A window that collects files and links. All of this runs on the user interface's thread, to which each await returns.</summary>
internal sealed class ReadingList(DBusConnection bus)
{
    public const string AppId = "org.example.ReadingList";

    private readonly ListBox _entries = new();
    private readonly Window _window = new() { Width = 420, Height = 260 };
    private readonly TaskCompletionSource _quit = new();
    private LauncherBadge? _badge;

    public async Task RunAsync(AppLaunch firstLaunch, SingleInstance laterLaunches)
    {
        await using LauncherBadge badge = _badge = await LauncherBadge.ShowAsync(bus, AppId);
        _window.Content = _entries;
        _window.Closed += (_, _) => _quit.TrySetResult();
        Open(firstLaunch);

        // With this context, the handlers may touch the window. What they throw goes to the connection's UnhandledError.
        await using ShownTrayIcon icon = await CreateIcon().ShowAsync(bus, SynchronizationContext.Current);

        await await Task.WhenAny(_quit.Task, FollowAsync(laterLaunches));
    }

    private TrayIcon CreateIcon()
    {
        var autostart = TrayMenuItem.Check("Start at login");
        autostart.OnClickAsync = () => SetAutostartAsync(autostart);
        var icon = new TrayIcon(AppId)
        {
            IconName = "accessories-dictionary",
            ToolTip = "Reading list",
            Menu =
            {
                new("Add files") { OnClickAsync = PickFilesAsync },
                new("Add a note") { OnClickAsync = AskForNoteAsync },
                autostart,
                new("Quit", () => _quit.TrySetResult()),
            },
        };
        icon.Clicked += _window.Activate;
        return icon;
    }

    private async Task FollowAsync(SingleInstance launches)
    {
        await foreach (AppLaunch launch in launches)
        {
            Open(launch);
        }
    }

    private void Open(AppLaunch launch)
    {
        Add(launch.Uris);
        _window.Show();
        _window.Activate();
    }

    private void Add(IEnumerable<string> entries)
    {
        foreach (string entry in entries)
        {
            _entries.Items.Add(entry);
        }

        _window.Title = $"Reading list ({_entries.ItemCount})";
        _badge?.Count = _entries.ItemCount;
    }

    /// <summary>Avalonia 11 uses X11, also on a Wayland desktop.</summary>
    private ParentWindow FindParent() =>
        _window.TryGetPlatformHandle() is { HandleDescriptor: "XID" } handle ? ParentWindow.X11((ulong)handle.Handle) : default;

    private async Task PickFilesAsync()
    {
        var answer = await new FileChooserPortal(bus) { Parent = FindParent() }.OpenAsync("Add files", new() { Multiple = true });
        Add(answer.Value?.Uris ?? []);
    }

    private async Task AskForNoteAsync()
    {
        Notification question = new("What should you read next?") { Actions = [new(NotificationAction.ReplyId, "Write it down")] };
        using ShownNotification shown = await new Notifier(bus, "Reading list") { AppId = AppId }.ShowAsync(question);
        if ((await shown.Outcome).Reply is { } note)
        {
            Add([note]);
        }
    }

    private async Task SetAutostartAsync(TrayMenuItem item)
    {
        bool isWanted = item.IsChecked;

        // It is ticked only once the desktop has agreed.
        item.IsChecked = false;
        var answer = await new BackgroundPortal(bus) { Parent = FindParent() }.RequestAsync(new() { Autostart = isWanted });
        item.IsChecked = answer.Value?.Autostart == true;
    }
}
