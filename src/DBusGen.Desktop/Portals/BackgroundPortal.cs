using System.Buffers;

namespace DBusGen.Desktop;

/// <summary>Settings for <see cref="BackgroundPortal.RequestAsync"/>.</summary>
public sealed record BackgroundOptions
{
    /// <summary>What the user is told, if the desktop asks.</summary>
    public string? Reason { get; init; }

    /// <summary>Whether to start the application at each login. Every request sets this anew, so false turns it off.</summary>
    public bool Autostart { get; init; }

    /// <summary>What autostart passes to this program, such as <c>--hidden</c>.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];
}

/// <summary>The leave to run with no window.</summary>
/// <param name="Autostart">Whether the application is started at each login from now on.</param>
public sealed record BackgroundGrant(bool Autostart);

/// <summary>Running with no window, and starting at login.</summary>
/// <example>
/// <code>
/// var answer = await new BackgroundPortal(bus).RequestAsync(new() { Autostart = true, Arguments = ["--hidden"] });
/// </code>
/// </example>
/// <param name="connection">The session bus.</param>
public sealed class BackgroundPortal(DBusConnection connection) : Portal(connection, "Background")
{
    // What a desktop file's command would have to quote.
    private static readonly SearchValues<char> Reserved = SearchValues.Create(" \t\r\n\"'\\<>~|&;$*?#()`%");

    private BackgroundPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>Asks for leave to run in the background, and turns autostart on or off. A refusal is <c>Cancelled</c>.</summary>
    /// <param name="options">The reason, and whether to start at login.</param>
    /// <param name="cancellationToken">Closes the dialog, if there is one.</param>
    /// <exception cref="ArgumentException">An argument, or the program's path, has a space or another character that needs quotes.</exception>
    /// <exception cref="DBusException"><c>NotSupported</c> if the portals do not know the application's id.</exception>
    public async Task<PortalResult<BackgroundGrant>> RequestAsync(BackgroundOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        string[]? command = options.Autostart ? [.. FindOwnCommand(), .. options.Arguments] : null;

        // xdg-desktop-portal 1.20 joins the words with no quotes and other versions add them, so no form would work with both.
        if (command?.FirstOrDefault(word => word.Length == 0 || word.AsSpan().ContainsAny(Reserved)) is { } unfit)
        {
            throw new ArgumentException($"The portal cannot write '{unfit}' into a command, since it would need quotes.", nameof(options));
        }

        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        AppRegistration.Of(Connection).RequireId("The Background portal");
        var answer = await PortalRequest
            .AskAsync<Sent, Results>(Proxy, new Sent(options.Reason, options.Autostart, command), CallAsync, cancellationToken)
            .ConfigureAwait(false);
        return answer.Select(results => new BackgroundGrant(results.Autostart));

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> sent) => Proxy.RequestBackgroundAsync(Parent.ToString(), sent);
    }

    /// <summary>Says what the application is doing. Desktops list only sandboxed applications, so for others this does nothing.</summary>
    /// <param name="message">One line of at most 96 characters.</param>
    /// <param name="cancellationToken">Cancels the wait.</param>
    public async Task SetStatusAsync(string message, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(message);
        if (IsSandboxed)
        {
            await RequireVersionAsync(2, "A status", cancellationToken).ConfigureAwait(false);
            await Proxy.SetStatusAsync(new Dictionary<string, Variant> { ["message"] = message }, cancellationToken).ConfigureAwait(false);
        }
    }

    private static string[] FindOwnCommand()
    {
        // An AppImage runs from a folder that is gone at the next login.
        string? image = Environment.GetEnvironmentVariable("APPIMAGE");
        string program = Environment.ProcessPath ?? throw new InvalidOperationException("This program's path is not known.");
        if (
            image is not null
            && Environment.GetEnvironmentVariable("APPDIR") is { } folder
            && program.StartsWith(folder, StringComparison.Ordinal)
        )
        {
            return [image];
        }

        return System.IO.Path.GetFileName(program) == "dotnet" ? [program, Environment.GetCommandLineArgs()[0]] : [program];
    }

    [DBusDictionary]
    internal sealed record Sent(
        [DBusMember("reason")] string? Reason,
        [DBusMember("autostart")] bool Autostart,
        [DBusMember("commandline")] string[]? Command
    );

    [DBusDictionary(Lenient = true)]
    internal sealed record Results([DBusMember("autostart")] bool Autostart = false);
}
