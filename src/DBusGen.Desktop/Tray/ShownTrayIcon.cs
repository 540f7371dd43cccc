namespace DBusGen.Desktop;

/// <summary>A <see cref="TrayIcon"/> on the bus. Dispose it to take the icon away.</summary>
public sealed class ShownTrayIcon : IAsyncDisposable
{
    // An icon that is registered by a bus name must be here.
    private const string StandardPath = "/StatusNotifierItem";

    private static int _lastNumber;

    private readonly DBusConnection _connection;
    private readonly TrayIcon _icon;
    private readonly int _number = Interlocked.Increment(ref _lastNumber);
    private readonly HiddenIcon? _predecessor;
    private readonly ItemService _item;
    private readonly MenuService _menu;
    private readonly List<DBusRegistration> _exports = [];
    private TrayRegistration? _registration;
    private string? _ownName;
    private ObjectPath? _namelessPath;
    private int _isAnnouncementQueued;
    private int _isDisposed;

    private ShownTrayIcon(DBusConnection connection, TrayIcon icon)
    {
        _connection = connection;
        _icon = icon;
        _predecessor = HiddenIcon.Take(connection, icon.Id);
        _item = new ItemService(connection, icon, _predecessor?.MenuPath ?? $"/DBusGen/Tray{_number}/Menu");
        _menu = new MenuService(connection, icon);
    }

    /// <summary><see cref="IsRegistered"/> has changed.</summary>
    public event Action? RegistrationChanged;

    /// <summary>Whether a tray's watcher has taken the icon. While none has, as on plain GNOME, do not hide your last window.</summary>
    public bool IsRegistered => _registration?.IsRegistered == true;

    /// <summary>Takes the icon away. It can be shown again.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) != 0)
        {
            return;
        }

        _icon.Changed -= QueueAnnouncement;
        _registration?.Dispose();
        if (_ownName is { } name)
        {
            await ServiceErrors.CleanUpAsync(() => _connection.ReleaseNameAsync(name)).ConfigureAwait(false);
        }

        _exports.ForEach(export => export.Dispose());
        if (_namelessPath is { } path)
        {
            HiddenIcon.Leave(_connection, _icon.Id, path, _item.Menu);
        }
    }

    internal static async Task<ShownTrayIcon> StartAsync(
        DBusConnection connection,
        TrayIcon icon,
        SynchronizationContext? context,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        var shown = new ShownTrayIcon(connection, icon);
        try
        {
            string item = await shown.ExportAsync(new() { SynchronizationContext = context }, cancellationToken).ConfigureAwait(false);
            icon.Changed += shown.QueueAnnouncement;
            shown.Announce();
            shown._registration = new TrayRegistration(connection, item);
            shown._registration.Changed += () => shown.RegistrationChanged?.Invoke();
            await shown._registration.StartAsync(context, cancellationToken).ConfigureAwait(false);
            return shown;
        }
        catch
        {
            await shown.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Gives what to register: a bus name where we can have one, since only the end of a name removes an icon for good.</summary>
    private async Task<string> ExportAsync(DBusExportOptions options, CancellationToken cancellationToken)
    {
        _exports.Add(_connection.Export(_item.Menu, new DBusMenuStub(_menu), options));
        if (_predecessor is not null)
        {
            string taken = ExportNameless(_predecessor.ItemPath, options);
            _item.AnnounceAll();
            _menu.AnnounceLayout();
            return taken;
        }

        try
        {
            _exports.Add(_connection.Export(StandardPath, new StatusNotifierItemStub(_item), options));
        }
        catch (InvalidOperationException error) when (error is not ObjectDisposedException)
        {
            // Another icon of this connection has that path.
            return ExportNameless($"/DBusGen/Tray{_number}/Item", options);
        }

        string name = $"org.kde.StatusNotifierItem-{Environment.ProcessId}-{_number}";
        try
        {
            _ownName = name;
            await _connection.RequestNameAsync(name, cancellationToken).ConfigureAwait(false);
            return name;
        }
        catch (DBusException error) when (error.ErrorName != DBusErrors.Disconnected)
        {
            // A sandbox forbids the name, or has given another process the same id.
            _ownName = null;
            _namelessPath = StandardPath;
            return StandardPath;
        }
    }

    private string ExportNameless(ObjectPath path, DBusExportOptions options)
    {
        _exports.Add(_connection.Export(path, new StatusNotifierItemStub(_item), options));
        _namelessPath = path;
        return path.Value;
    }

    // A burst of changes, such as filling a menu, is announced once.
    private void QueueAnnouncement()
    {
        if (Interlocked.Exchange(ref _isAnnouncementQueued, 1) == 0)
        {
            _ = Task.Run(Announce);
        }
    }

    private void Announce()
    {
        Volatile.Write(ref _isAnnouncementQueued, 0);
        _item.AnnounceChanges();
        _menu.AnnounceChanges();
    }
}
