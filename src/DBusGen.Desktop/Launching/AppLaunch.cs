using System.Text.RegularExpressions;

namespace DBusGen.Desktop;

/// <summary>What an application is launched for. With no URIs and no action, it is to show its window.</summary>
public sealed partial record AppLaunch
{
    /// <summary>The files and links to open.</summary>
    public IReadOnlyList<string> Uris { get; init; } = [];

    /// <summary>Those of the <see cref="Uris"/> that are files on this machine.</summary>
    public IReadOnlyList<string> Paths => [.. Uris.Select(ToPath).OfType<string>()];

    /// <summary>One of the actions in your desktop file, such as <c>new-window</c>. A launch has either this or URIs.</summary>
    public string? Action { get; init; }

    /// <summary>The action's parameter, if it has one.</summary>
    public Variant? Parameter { get; init; }

    /// <summary>With this, your toolkit may give a window the focus.</summary>
    public string? ActivationToken { get; init; }

    /// <summary>Describes this process's own launch, with the token that the desktop has put into its environment.</summary>
    /// <param name="filesAndLinks">The command line. Words that begin with a dash and name no file are left out, but an option's separate value is not. A relative path counts from the current folder.</param>
    public static AppLaunch FromArguments(IEnumerable<string> filesAndLinks)
    {
        ArgumentNullException.ThrowIfNull(filesAndLinks);
        return new AppLaunch
        {
            Uris = [.. filesAndLinks.Where(IsFileOrLink).Select(ToUri)],
            ActivationToken = ReadVariable("XDG_ACTIVATION_TOKEN") ?? ReadVariable("DESKTOP_STARTUP_ID"),
        };
    }

    private static bool IsFileOrLink(string argument) => argument.Length > 0 && (argument[0] != '-' || Path.Exists(argument));

    /// <summary>A question mark or hash may begin a query or fragment, or be an unescaped part of the name. Only the disk can tell.</summary>
    private static string? ToPath(string uri)
    {
        string? bare = FilePaths.FromUri(uri);
        if (!uri.AsSpan().ContainsAny('?', '#'))
        {
            return bare;
        }

        string? whole = FilePaths.FromAnswer(uri);
        return !Path.Exists(whole) && Path.Exists(bare) ? bare : whole;
    }

    // A file's name may have a colon too.
    private static string ToUri(string argument) =>
        Scheme().IsMatch(argument) && !Path.Exists(argument) ? argument : FilePaths.ToUri(argument);

    private static string? ReadVariable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    [GeneratedRegex("^[A-Za-z][A-Za-z0-9+.-]*:")]
    private static partial Regex Scheme();
}
