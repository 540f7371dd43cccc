namespace DBusGen.Desktop;

/// <summary>The desktop's own dialogs for opening and saving files.</summary>
/// <example>
/// <code>
/// var answer = await new FileChooserPortal(bus).OpenAsync("Open a picture");
/// Console.WriteLine(answer.Value?.Paths is [var path] ? path : "No file was picked.");
/// </code>
/// </example>
/// <param name="connection">The session bus.</param>
public sealed class FileChooserPortal(DBusConnection connection) : Portal(connection, "FileChooser")
{
    private const uint Glob = 0;
    private const uint MimeType = 1;

    private FileChooserPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>Asks for existing files or folders.</summary>
    /// <param name="title">The dialog's title.</param>
    /// <param name="options">Filters and more.</param>
    /// <param name="cancellationToken">Closes the dialog.</param>
    public async Task<PortalResult<ChosenFiles>> OpenAsync(
        string title,
        OpenFileOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new OpenFileOptions();
        await RequireVersionAsync(options.PickFolders ? 3u : 1u, "Picking folders", cancellationToken).ConfigureAwait(false);
        return await AskAsync(options, CallAsync, cancellationToken).ConfigureAwait(false);

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> sent)
        {
            sent.AddIfTrue("multiple", options.Multiple);
            sent.AddIfTrue("directory", options.PickFolders);
            return Proxy.OpenFileAsync(Parent.ToString(), title, sent);
        }
    }

    /// <summary>Asks where to write a file.</summary>
    /// <inheritdoc cref="OpenAsync" path="/param"/>
    public async Task<PortalResult<ChosenFiles>> SaveAsync(
        string title,
        SaveFileOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new SaveFileOptions();
        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        return await AskAsync(options, CallAsync, cancellationToken).ConfigureAwait(false);

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> sent)
        {
            sent.AddIfSet("current_name", options.SuggestedName);
            AddPath(sent, "current_file", options.CurrentFile);
            return Proxy.SaveFileAsync(Parent.ToString(), title, sent);
        }
    }

    private static void AddCommonOptions(Dictionary<string, Variant> sent, FileDialogOptions options)
    {
        sent["modal"] = options.Modal;
        sent.AddIfSet("accept_label", options.AcceptLabel);
        AddPath(sent, "current_folder", options.Folder);
        if (options.Filters.Count > 0)
        {
            sent["filters"] = Variant.Create(options.Filters.Select(ToWire).ToArray());
        }

        if (options.InitialFilter is { } filter)
        {
            sent["current_filter"] = Variant.Create(ToWire(filter));
        }

        if (options.Choices.Count > 0)
        {
            var choices = options.Choices.Select(choice => (choice.Id, choice.Label, choice.Options, choice.Initial ?? ""));
            sent["choices"] = Variant.Create(choices.ToArray());
        }
    }

    private static void AddPath(Dictionary<string, Variant> sent, string key, string? path)
    {
        if (!string.IsNullOrEmpty(path))
        {
            sent[key] = FilePaths.ToTerminatedBytes(path);
        }
    }

    // A glob is for a file's name, so it never has a slash.
    private static bool IsMimeType(string pattern) => pattern.Contains('/');

    private static bool IsMixed(FileFilter? filter) => filter is not null && filter.Patterns.DistinctBy(IsMimeType).Count() > 1;

    private static (string, (uint, string)[]) ToWire(FileFilter filter) =>
        (filter.Name, [.. filter.Patterns.Select(pattern => (IsMimeType(pattern) ? MimeType : Glob, pattern))]);

    private static ChosenFiles ToChosenFiles(Results results, FileDialogOptions options)
    {
        Dictionary<string, string> choices = [];
        foreach ((string id, string answer) in results.Choices ?? [])
        {
            choices[id] = answer;
        }

        // Desktops reorder and rewrite a filter's patterns, so only its name tells which it is.
        FileFilter? filter = options
            .Filters.Append(options.InitialFilter)
            .FirstOrDefault(offered => offered is not null && offered.Name == results.Filter?.Name);
        return new ChosenFiles(results.Uris ?? [], filter, choices);
    }

    /// <summary>KDE's portal 6.3 shows only the files that match both a glob and a MIME type, if a filter has both.</summary>
    private async Task<FileDialogOptions> FitFiltersAsync(FileDialogOptions options, CancellationToken cancellationToken)
    {
        bool hasMixed = options.Filters.Append(options.InitialFilter).Any(IsMixed);
        if (!hasMixed || !await KdeBackend.IsPresentAsync(Connection, cancellationToken).ConfigureAwait(false))
        {
            return options;
        }

        var globs = new MimeGlobs();
        return options with
        {
            Filters = [.. options.Filters.Select(Fit)],
            InitialFilter = options.InitialFilter is { } initial ? Fit(initial) : null,
        };

        FileFilter Fit(FileFilter filter) =>
            IsMixed(filter) ? filter with { Patterns = [.. filter.Patterns.SelectMany(ToGlobs).Distinct()] } : filter;

        string[] ToGlobs(string pattern) => IsMimeType(pattern) ? globs.Find(pattern) : [pattern];
    }

    private async Task<PortalResult<ChosenFiles>> AskAsync(
        FileDialogOptions options,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        CancellationToken cancellationToken
    )
    {
        FileDialogOptions fitted = await FitFiltersAsync(options, cancellationToken).ConfigureAwait(false);
        var response = await PortalRequest.SendAsync(Proxy, CallAsync, cancellationToken).ConfigureAwait(false);
        PortalResult<ChosenFiles> result = response.Select(results => ToChosenFiles(Variant.Create(results).Get<Results>(), options));

        // The portal leaves out files that it cannot share with a sandbox, which may be all of them.
        return result.Value is { Uris.Count: 0 } ? new(PortalStatus.Ended) : result;

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> sent)
        {
            AddCommonOptions(sent, fitted);
            return call(sent);
        }
    }

    [DBusDictionary(Lenient = true)]
    internal sealed record Results(
        [DBusMember("uris")] string[]? Uris,
        [DBusMember("choices")] (string Id, string Answer)[]? Choices,
        [DBusMember("current_filter")] (string Name, (uint, string)[] Patterns)? Filter
    );
}
