namespace DBusGen.Desktop;

/// <summary>Settings for <see cref="OpenUriPortal"/>.</summary>
public sealed record OpenUriOptions
{
    /// <summary>Lets the user choose the application, even if there is a default. It needs version 3 of the portal.</summary>
    public bool Ask { get; init; }

    /// <summary>Lets a sandboxed application change the file.</summary>
    public bool Writable { get; init; }

    /// <summary>A token from your toolkit, with which the application may take the focus on Wayland.</summary>
    public string? ActivationToken { get; init; }
}

/// <summary>Opens links, files and folders in the user's applications.</summary>
/// <param name="connection">The session bus.</param>
public sealed class OpenUriPortal(DBusConnection connection) : Portal(connection, "OpenURI")
{
    private OpenUriPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>
    /// Opens a URI. A <c>file:</c> one, which the portal would refuse, is sent as a descriptor, and so without its fragment.
    /// </summary>
    /// <param name="uri">The link.</param>
    /// <param name="options">How to open it.</param>
    /// <param name="cancellationToken">Closes the dialog, if there is one.</param>
    public async Task<PortalStatus> OpenUriAsync(string uri, OpenUriOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(uri);
        if (FilePaths.IsFileUri(uri))
        {
            string path = FilePaths.FromUri(uri)
                ?? throw new ArgumentException($"'{uri}' is on another machine, or its name is not UTF-8.", nameof(uri));
            return await OpenFileAsync(path, options, cancellationToken).ConfigureAwait(false);
        }

        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        return await SendAsync(options, sent => Proxy.OpenUriAsync(Parent.ToString(), uri, sent), cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Opens a file or folder.</summary>
    /// <param name="path">Its path.</param>
    /// <param name="options">How to open it.</param>
    /// <param name="cancellationToken">Closes the dialog, if there is one.</param>
    /// <exception cref="IOException">It does not exist, or this process may not open it.</exception>
    public async Task<PortalStatus> OpenFileAsync(
        string path,
        OpenUriOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        using SafeHandle file = FilePaths.Open(path, options is { Writable: true } && !Directory.Exists(path));
        return await OpenHandleAsync(file, options, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Opens a file by its descriptor.</summary>
    /// <param name="file">It stays yours, and must be open until the task completes.</param>
    /// <param name="options">How to open it.</param>
    /// <param name="cancellationToken">Closes the dialog, if there is one.</param>
    public async Task<PortalStatus> OpenHandleAsync(
        SafeHandle file,
        OpenUriOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        await RequireVersionAsync(2, "Opening a file", cancellationToken).ConfigureAwait(false);
        return await SendAsync(options, sent => Proxy.OpenFileAsync(Parent.ToString(), file, sent), cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>Shows a file in the file manager. Of the options, only the token counts.</summary>
    /// <inheritdoc cref="OpenFileAsync"/>
    public async Task<PortalStatus> ShowInFolderAsync(
        string path,
        OpenUriOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        using SafeHandle file = FilePaths.Open(path, writable: false);
        await RequireVersionAsync(3, "Showing a file in its folder", cancellationToken).ConfigureAwait(false);
        return await SendAsync(options, sent => Proxy.OpenDirectoryAsync(Parent.ToString(), file, sent), cancellationToken)
            .ConfigureAwait(false);
    }

    private async Task<PortalStatus> SendAsync(
        OpenUriOptions? options,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        CancellationToken cancellationToken
    )
    {
        options ??= new OpenUriOptions();
        if (options.Ask)
        {
            await RequireVersionAsync(3, "Asking for an application", cancellationToken).ConfigureAwait(false);
        }

        return (await PortalRequest.SendAsync(Proxy, CallAsync, cancellationToken).ConfigureAwait(false)).Status;

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> sent)
        {
            sent.AddIfTrue("ask", options.Ask);
            sent.AddIfTrue("writable", options.Writable);
            sent.AddIfSet("activation_token", options.ActivationToken);
            return call(sent);
        }
    }
}
