using DBusGen.Fakes.DesktopShared;

namespace DBusGen.Fakes.TrayWire;

/// <summary>One run of the watcher, which lists each icon until its bus name goes.</summary>
internal sealed class WatcherService(DBusConnection connection, Arrivals<FakeTrayIcon> arrivals) : IWatcher
{
    public const string Name = "org.kde.StatusNotifierWatcher";
    public const string Path = "/StatusNotifierWatcher";

    private readonly Lock _gate = new();
    private readonly List<FakeTrayIcon> _icons = [];

    // A signal may be due while the connection closes, which an event would report as an error. So these are only declared.
    event Action<string> IWatcher.StatusNotifierItemRegistered
    {
        add { }
        remove { }
    }

    event Action<string> IWatcher.StatusNotifierItemUnregistered
    {
        add { }
        remove { }
    }

    event Action IWatcher.StatusNotifierHostRegistered
    {
        add { }
        remove { }
    }

    public string[] RegisteredStatusNotifierItems => [.. CopyIcons().Select(icon => icon.Location)];

    public bool IsStatusNotifierHostRegistered => true;

    public int ProtocolVersion => 0;

    public FakeTrayIcon[] CopyIcons()
    {
        lock (_gate)
        {
            return [.. _icons];
        }
    }

    public void RegisterStatusNotifierItem(string item, DBusCallContext context)
    {
        (string busName, string path) = item.StartsWith('/') ? (context.Sender!, item) : (item, "/StatusNotifierItem");
        FakeTrayIcon icon = CreateIcon(busName, path);
        lock (_gate)
        {
            if (_icons.Exists(known => known.Location == icon.Location))
            {
                return;
            }

            _icons.Add(icon);
            Announce(nameof(IWatcher.StatusNotifierItemRegistered), icon.Location);
            arrivals.Add(icon);
        }

        _ = RemoveWithNameAsync(icon, busName);
    }

    public void RegisterStatusNotifierHost(string host) => Announce(nameof(IWatcher.StatusNotifierHostRegistered));

    /// <summary>The process has ended, so nobody is told.</summary>
    public void ForgetAll()
    {
        lock (_gate)
        {
            FakeTrayIcon[] icons = [.. _icons];
            _icons.Clear();
            Array.ForEach(icons, icon => icon.MarkRemoved());
        }
    }

    private FakeTrayIcon CreateIcon(string busName, string path)
    {
        try
        {
            var item = new HostedItemProxy(connection, busName, path) { CallDefaults = new() { Flags = DBusMessageFlags.NoAutoStart } };
            return new FakeTrayIcon(item);
        }
        catch (ArgumentException error)
        {
            throw new DBusException(DBusErrors.InvalidArgs, error.Message);
        }
    }

    private async Task RemoveWithNameAsync(FakeTrayIcon icon, string busName)
    {
        try
        {
            using DBusSubscription owners = await connection.WatchNameAsync(busName, OnOwner).ConfigureAwait(false);
            await icon.Removed.ConfigureAwait(false);
        }
        catch (Exception error) when (Signals.MeansClosed(error))
        {
            // The fake or its bus has gone meanwhile.
        }

        void OnOwner(string? owner)
        {
            lock (_gate)
            {
                if (owner is null && _icons.Remove(icon))
                {
                    Announce(nameof(IWatcher.StatusNotifierItemUnregistered), icon.Location);
                    icon.MarkRemoved();
                }
            }
        }
    }

    private void Announce(string signal, params ReadOnlySpan<Variant> body) =>
        connection.SendIfOpen(DBusMessage.CreateSignal(Path, Name, signal, body));
}
