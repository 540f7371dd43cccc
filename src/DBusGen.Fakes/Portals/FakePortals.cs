using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>
/// Stands for xdg-desktop-portal and the desktop behind it, with the test as its user. A restart ends dialogs, sessions and inhibitions,
/// and forgets applications' ids. Settings, versions, notifications and screen casts that are granted until revoked stay.
/// </summary>
public sealed class FakePortals : FakeService
{
    private readonly PortalState _state = new();
    private readonly RegistryService _registry;
    private readonly OpenUriService _openUri;
    private readonly SettingsService _settings;
    private readonly InhibitService _inhibit;
    private readonly NotificationService _notifications;
    private readonly ShortcutsService _shortcuts;
    private readonly BackgroundService _background;
    private readonly NetworkService _network;
    private readonly TrashService _trash;
    private readonly Dictionary<Type, PortalService> _portals;
    private long _startedAt;

    private FakePortals(string address, DBusConnectionOptions? options)
        : base(address, options, Portal.BusName)
    {
        _registry = new RegistryService(_state);
        _openUri = new OpenUriService(_state);
        _settings = new SettingsService(_state);
        _inhibit = new InhibitService(_state);
        _notifications = new NotificationService(_state);
        _shortcuts = new ShortcutsService(_state);
        _background = new BackgroundService(_state);
        _network = new NetworkService(_state);
        _trash = new TrashService(_state);
        ScreenCast = new ScreenCastService(_state);
        _portals = new()
        {
            [typeof(FileChooserPortal)] = new FileChooserService(_state),
            [typeof(OpenUriPortal)] = _openUri,
            [typeof(ScreenshotPortal)] = new ScreenshotService(_state),
            [typeof(SettingsPortal)] = _settings,
            [typeof(InhibitPortal)] = _inhibit,
            [typeof(NotificationPortal)] = _notifications,
            [typeof(GlobalShortcutsPortal)] = _shortcuts,
            [typeof(ScreenCastPortal)] = ScreenCast,
            [typeof(BackgroundPortal)] = _background,
            [typeof(SecretPortal)] = new AppSecretService(_state),
            [typeof(NetworkMonitorPortal)] = _network,
            [typeof(TrashPortal)] = _trash,
        };
    }

    /// <summary>The dialogs that are open now, oldest first.</summary>
    public IReadOnlyList<FakePortalDialog> Dialogs => _state.ListDialogs();

    /// <summary>
    /// The sessions for shortcuts and screen casts that are open now, oldest first. Each is here before its dialog shows.
    /// </summary>
    public IReadOnlyList<FakePortalSession> Sessions => Array.ConvertAll(_state.ListSessions<Session>(), session => session.View);

    /// <summary>The links, files and folders that have been opened so far, oldest first.</summary>
    public IReadOnlyList<FakeOpenedItem> Opened => _openUri.ListOpened();

    /// <summary>The inhibitions that are held now, oldest first.</summary>
    public IReadOnlyList<FakeInhibition> Inhibitions => _inhibit.ListHeld();

    /// <summary>The notifications that are shown now, oldest first.</summary>
    public IReadOnlyList<FakePortalNotification> Notifications => _notifications.ListShown();

    /// <summary>A new inhibition with any of these kinds is not granted. At first there are none.</summary>
    public InhibitKinds RefusedInhibitKinds
    {
        get => _inhibit.Refused;
        set => _inhibit.Refused = value;
    }

    /// <summary>The paths that were to be moved to the trash, oldest first. The fake leaves the files where they are.</summary>
    public IReadOnlyList<string> Trashed => _trash.ListTrashed();

    /// <summary>The program and arguments that would be started at the next login, or null if autostart is off.</summary>
    public IReadOnlyList<string>? AutostartCommand => _background.Autostart;

    /// <summary>Whether the user lets applications run in the background, as at first.</summary>
    public bool AllowsBackground
    {
        get => _background.IsAllowed;
        set => _background.IsAllowed = value;
    }

    /// <summary>Whether applications' desktop files are installed, as at first. Otherwise none can register.</summary>
    internal bool HasDesktopFiles
    {
        get => _registry.HasDesktopFiles;
        set => _registry.HasDesktopFiles = value;
    }

    /// <summary>Whether <see cref="Portal.RegisterAppAsync"/> is understood, as it is at first. Older portals lack that.</summary>
    internal bool HasAppRegistry
    {
        get => _registry.Version > 0;
        set => _registry.Version = value ? 1u : 0u;
    }

    /// <summary>Has the switches for what the desktop can record.</summary>
    internal ScreenCastService ScreenCast { get; }

    private IEnumerable<PortalService> Services => _portals.Values.Append(_registry);

    /// <summary>Starts the portals, all of which are there at first.</summary>
    /// <param name="address">The address of a test's bus.</param>
    /// <param name="options">For the fake's own connection.</param>
    public static Task<FakePortals> StartAsync(string address, DBusConnectionOptions? options = null) =>
        LaunchAsync(new FakePortals(address, options));

    /// <summary>Gives each dialog in turn, and waits if the next has yet to come.</summary>
    /// <typeparam name="TDialog">The kind that you expect, or <see cref="FakePortalDialog"/> for any.</typeparam>
    /// <exception cref="InvalidOperationException">
    /// It is of another kind. It is ended, so that the application does not wait for ever.
    /// </exception>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public async Task<TDialog> NextDialogAsync<TDialog>(CancellationToken cancellationToken = default)
        where TDialog : FakePortalDialog
    {
        FakePortalDialog dialog = await _state.NewDialogs.NextAsync(cancellationToken).ConfigureAwait(false);
        if (dialog is TDialog expected)
        {
            return expected;
        }

        dialog.EndIfOpen();
        throw new InvalidOperationException($"The next dialog is a {dialog.GetType().Name}, not a {typeof(TDialog).Name}.");
    }

    /// <summary>
    /// Takes the next dialog, as <see cref="NextDialogAsync"/> does, and answers it. Call this before code that awaits a dialog, and await
    /// the task afterwards. Several calls take the dialogs in their order.
    /// </summary>
    /// <typeparam name="TDialog">The kind that you expect, or <see cref="FakePortalDialog"/> for any.</typeparam>
    /// <param name="answer">Accepts or cancels. If it throws, the dialog is ended and the task has the exception.</param>
    /// <param name="cancellationToken">Ends the wait, and leaves the dialog to the next who asks.</param>
    /// <returns>The dialog, once it has been answered.</returns>
    public Task<TDialog> AnswerNextDialogAsync<TDialog>(Action<TDialog> answer, CancellationToken cancellationToken = default)
        where TDialog : FakePortalDialog
    {
        ArgumentNullException.ThrowIfNull(answer);
        return AnswerAsync();

        async Task<TDialog> AnswerAsync()
        {
            TDialog dialog = await NextDialogAsync<TDialog>(cancellationToken).ConfigureAwait(false);
            try
            {
                answer(dialog);
                return dialog;
            }
            catch
            {
                dialog.EndIfOpen();
                throw;
            }
        }
    }

    /// <summary>Gives each of <see cref="Opened"/> in turn, and waits if the next has yet to come.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public Task<FakeOpenedItem> NextOpenedAsync(CancellationToken cancellationToken = default) =>
        _openUri.Arrivals.NextAsync(cancellationToken);

    /// <summary>Gives each inhibition that was granted in turn, and waits if the next has yet to come.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public Task<FakeInhibition> NextInhibitionAsync(CancellationToken cancellationToken = default) =>
        _inhibit.Arrivals.NextAsync(cancellationToken);

    /// <summary>Gives each notification in turn, also one that replaces another, and waits if the next has yet to come.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public Task<FakePortalNotification> NextNotificationAsync(CancellationToken cancellationToken = default) =>
        _notifications.Arrivals.NextAsync(cancellationToken);

    /// <summary>Changes the colour scheme, accent colour and contrast. It also works while the fake is stopped.</summary>
    public void SetAppearance(Appearance appearance)
    {
        ArgumentNullException.ThrowIfNull(appearance);
        if (appearance.AccentColor is { } accent)
        {
            Colors.RequireInRange(accent, nameof(appearance));
        }

        _settings.SetAppearance(appearance);
    }

    /// <summary>Changes any setting that <see cref="SettingsPortal.ReadAsync"/> reads. It also works while the fake is stopped.</summary>
    /// <param name="settingNamespace">Such as <c>org.gnome.desktop.interface</c>.</param>
    /// <param name="key">Such as <c>font-name</c>.</param>
    /// <param name="value">A string, number or Boolean converts by itself.</param>
    public void SetSetting(string settingNamespace, string key, Variant value)
    {
        ArgumentException.ThrowIfNullOrEmpty(settingNamespace);
        ArgumentException.ThrowIfNullOrEmpty(key);
        if (value.Type == DBusType.Invalid)
        {
            throw new ArgumentException("A setting needs a value.", nameof(value));
        }

        _settings.Set(settingNamespace, key, value);
    }

    /// <summary>Changes the network's status. At first it reaches the internet and is not metered. It also works while the fake is stopped.</summary>
    public void SetNetworkStatus(NetworkStatus status)
    {
        ArgumentNullException.ThrowIfNull(status);
        _network.Set(status);
    }

    /// <summary>Presses a shortcut's keys, for every session that has bound it. With no release between, a second press is a repeat.</summary>
    /// <param name="id">The shortcut's id.</param>
    /// <param name="activationToken">For <see cref="ShortcutEvent.ActivationToken"/>.</param>
    /// <exception cref="InvalidOperationException">No session has bound it.</exception>
    public void PressShortcut(string id, string? activationToken = null) => _shortcuts.Press(id, ReadMilliseconds(), activationToken);

    /// <summary>Lets go of a shortcut's keys.</summary>
    /// <param name="id">The shortcut's id.</param>
    /// <exception cref="InvalidOperationException">No session has bound it.</exception>
    public void ReleaseShortcut(string id) => _shortcuts.Release(id, ReadMilliseconds());

    /// <summary>Gives a shortcut other keys, as a user does in the desktop's settings.</summary>
    /// <param name="id">The shortcut's id.</param>
    /// <param name="trigger">The keys, in words.</param>
    /// <exception cref="InvalidOperationException">No session has bound it.</exception>
    public void RebindShortcut(string id, string trigger)
    {
        ArgumentNullException.ThrowIfNull(trigger);
        RequireRunning();
        _shortcuts.Rebind(id, trigger);
    }

    /// <summary>Makes a portal as old as this version, so that it lacks what came later. It also works while the fake is stopped.</summary>
    /// <typeparam name="TPortal">The portal's class, such as <see cref="FileChooserPortal"/>.</typeparam>
    /// <param name="version">What <see cref="Portal.GetVersionAsync"/> gives. With 0, the desktop lacks the portal.</param>
    public void SetVersion<TPortal>(uint version)
        where TPortal : Portal
    {
        PortalService portal = _portals.GetValueOrDefault(typeof(TPortal))
            ?? throw new ArgumentException($"Name the class of one portal, such as {nameof(FileChooserPortal)}.", nameof(TPortal));
        portal.Version = version;
    }

    /// <summary>Gives the id that a connection has passed to <see cref="Portal.RegisterAppAsync"/> since the last start, or null.</summary>
    public string? GetAppId(DBusConnection app)
    {
        ArgumentNullException.ThrowIfNull(app);
        lock (_state.Gate)
        {
            return _state.AppIds.GetValueOrDefault(app.UniqueName ?? "");
        }
    }

    private protected override void OnStarting(DBusConnection connection)
    {
        Volatile.Write(ref _startedAt, connection.TimeProvider.GetTimestamp());

        // The real portal is built on GDBus, which has this one error for a missing method, interface or object.
        connection.ExportHandler(
            Portal.Path,
            static (call, _) => throw new DBusException(DBusErrors.UnknownMethod, $"{call.Path} has no {call.Interface}.{call.Member}."),
            includeSubtree: true
        );
        foreach (PortalService service in Services)
        {
            service.MoveTo(connection);
        }
    }

    private protected override void OnStopped()
    {
        _state.ForgetClients();
        foreach (PortalService service in Services)
        {
            service.MoveTo(null);
        }
    }

    private protected override void OnDisposed()
    {
        _state.NewDialogs.End();
        _openUri.Arrivals.End();
        _inhibit.Arrivals.End();
        _notifications.Arrivals.End();
    }

    private ulong ReadMilliseconds() =>
        (ulong)RequireRunning().TimeProvider.GetElapsedTime(Volatile.Read(ref _startedAt)).TotalMilliseconds;
}
