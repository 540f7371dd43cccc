namespace DBusGen.Desktop;

internal sealed class ApplicationAdapter(string name, PublishedPlayerOptions options) : IMprisApplication
{
    public string Identity => options.Identity ?? name;

    public string? DesktopEntry => options.AppId;

    public bool CanQuit => options.Quit is not null;

    public bool CanRaise => options.Raise is not null;

    public bool HasTrackList => false;

    public string[] SupportedUriSchemes => [.. options.UriSchemes];

    public string[] SupportedMimeTypes => [.. options.MimeTypes];

    public Task RaiseAsync(DBusCallContext context = default)
    {
        options.Raise?.Invoke();
        return Task.CompletedTask;
    }

    public Task QuitAsync(DBusCallContext context = default)
    {
        options.Quit?.Invoke();
        return Task.CompletedTask;
    }
}
