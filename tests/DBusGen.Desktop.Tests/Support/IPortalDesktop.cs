namespace DBusGen.Desktop.Tests.Support;

/// <summary>The portals and their user, whether they are real or the fake.</summary>
internal interface IPortalDesktop : IAsyncDisposable
{
    Task<DBusConnection> ConnectAsync();

    Task StopAsync();

    Task StartAgainAsync();

    Task<IShownDialog> NextDialogAsync();

    /// <summary>Gives the session that was made last. Call it once for each, while it is open.</summary>
    Task<(Task Closed, Action End)> TakeSessionAsync();

    /// <summary>Gives the link or path that an application was started with.</summary>
    Task<string> NextOpenedAsync();

    Task<(InhibitKinds Kinds, string Reason, Task Released)> NextInhibitionAsync();

    Task<(string Id, PortalNotification Content, Task Closed, Action<string> Click)> NextNotificationAsync();

    void SetSetting(string settingNamespace, string key, Variant value);

    void SetAppearance(Appearance appearance);

    /// <summary>Presses and releases a shortcut of the last session, with the activation token "token".</summary>
    void Tap(string id);

    void Rebind(string id, string trigger);
}

/// <summary>A dialog of any kind. A member for another kind throws.</summary>
internal interface IShownDialog
{
    string Parent { get; }

    string Title { get; }

    FileDialogOptions FileOptions { get; }

    bool IsInteractive { get; }

    IReadOnlyList<Shortcut> Shortcuts { get; }

    ScreenCastOptions CastOptions { get; }

    Task Closed { get; }

    void PickFiles(string[] uris, string? filter = null, params (string Id, string Answer)[] choices);

    void PickApplication();

    void TakeScreenshot(string uri);

    void PickColor(RgbColor color);

    void Bind(string id, string trigger);

    void Share(ScreenCastSource source);

    void Cancel();

    void End();

    void Respond(uint code, Options results);
}
