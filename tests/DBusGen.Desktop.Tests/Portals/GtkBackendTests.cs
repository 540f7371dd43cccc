namespace DBusGen.Desktop.Tests.Portals;

/// <summary>The real portal with the real GTK backend, and the application behind xdg-dbus-proxy.</summary>
public sealed class GtkBackendTests : IAsyncLifetime, IDisposable
{
    private readonly DesktopSession _desktop = new();
    private DBusConnection _app = null!;

    public async Task InitializeAsync()
    {
        await _desktop.StartDisplayAsync();
        await _desktop.StartGtkPortalsAsync();
        _app = await _desktop.ConnectSandboxedAsync();
    }

    public async Task DisposeAsync() => await _app.DisposeAsync();

    public void Dispose() => _desktop.Dispose();

    [Fact]
    public async Task TheUserAcceptsTheSuggestedFile()
    {
        string folder = Directory.CreateDirectory(_desktop["my files"]).FullName;
        SaveFileOptions options = new()
        {
            Folder = folder,
            SuggestedName = "100% é#1.txt",
            Filters = [new("Text", ["*.txt", "text/plain"])],
            Choices = [new("backup", "Keep a backup") { Initial = "true" }],
        };
        var asking = new FileChooserPortal(_app).SaveAsync("Save it", options);

        // The dialog ignores the key until it has listed its folder.
        await _desktop.TypeIntoAsync("Save it", "key", "Return");
        await Eventually.HoldsAsync(async () =>
        {
            await _desktop.RunAsync("xdotool", "key", "Return");
            return asking.IsCompleted ? null : "The dialog is still open.";
        });

        ChosenFiles files = (await asking).Value!;
        Assert.Equal([Path.Join(folder, "100% é#1.txt")], files.Paths);
        Assert.Equal(("Text", "true"), (files.Filter?.Name, files.Choices["backup"]));
    }

    [Fact]
    public async Task CancellingTakesTheWindowAway()
    {
        using var cancel = new CancellationTokenSource();
        var asking = new FileChooserPortal(_app).OpenAsync("Pick one", null, cancel.Token);
        await _desktop.WaitForWindowAsync("Pick one");

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());
        await _desktop.WaitForWindowAsync("Pick one", isShown: false);
    }

    [Fact]
    public async Task TheEscapeKeyIsAResult()
    {
        var asking = new FileChooserPortal(_app).OpenAsync("Pick one");

        await _desktop.TypeIntoAsync("Pick one", "key", "Escape");

        Assert.False((await asking.Guarded()).Succeeded);
    }

    [Fact]
    public async Task TheUsersSettingsAreReadAndFollowed()
    {
        const string Schema = "org.gnome.desktop.interface";
        var settings = new SettingsPortal(_app);
        await using var looks = settings.WatchAppearanceAsync().GetAsyncEnumerator();
        Assert.Equal(ColorScheme.NoPreference, (await looks.NextAsync()).ColorScheme);

        await _desktop.RunAsync("gsettings", "set", Schema, "color-scheme", "prefer-dark");

        Assert.Equal(ColorScheme.Dark, (await looks.NextAsync()).ColorScheme);
        Assert.Equal("prefer-dark", (await settings.ReadAsync(Schema, "color-scheme"))?.GetString());
        Assert.Null(await settings.ReadAsync(Schema, "no-such-key"));
        Assert.Null(await settings.ReadAsync("no.such.namespace", "key"));
    }

    [Fact]
    public async Task APortalWithNoBackendIsNamed()
    {
        var portal = new ScreenCastPortal(_app);

        Assert.Equal(0u, await portal.GetVersionAsync());
        Assert.Contains("org.freedesktop.portal.ScreenCast", (await portal.StartAsync().FailsWithAsync(DBusErrors.NotSupported)).Message);
    }

    [Fact]
    public async Task ANotificationReachesDunstAndItsClickComesBack()
    {
        await _desktop.StartServiceAsync("org.freedesktop.Notifications", "dunst");
        var portal = new NotificationPortal(_app);
        var actions = new Inbox<string>();
        using DBusSubscription subscription = await portal.SubscribeToActionsAsync((id, action) => actions.Add($"{id} {action}"));

        await portal.ShowAsync("mail", new("Mail") { Actions = [new(NotificationAction.DefaultId, "Open")] });
        await Eventually.HoldsAsync(async () =>
            await _desktop.RunAsync("dunstctl", "count", "displayed") == "1" ? null : "Nothing is shown."
        );
        await _desktop.RunAsync("dunstctl", "action");

        Assert.Equal("mail default", await actions.NextAsync());
    }
}
