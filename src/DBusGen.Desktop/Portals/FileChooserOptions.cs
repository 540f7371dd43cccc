namespace DBusGen.Desktop;

/// <summary>A kind of file that a dialog offers to show. The user may still pick another.</summary>
/// <param name="Name">What the user sees.</param>
/// <param name="Patterns">Globs such as <c>*.png</c>, in which case matters, and MIME types such as <c>image/*</c>.</param>
public sealed record FileFilter(string Name, IReadOnlyList<string> Patterns);

/// <summary>An extra question in a file dialog: a list, or a check box if it has no <see cref="Options"/>.</summary>
/// <param name="Id">Its key in <see cref="ChosenFiles.Choices"/>.</param>
/// <param name="Label">What the user sees.</param>
public sealed record FileChoice(string Id, string Label)
{
    /// <summary>The entries of the list.</summary>
    public IReadOnlyList<(string Id, string Label)> Options { get; init; } = [];

    /// <summary>The id of the entry that is selected at first. For a check box, it is <c>true</c> or <c>false</c>.</summary>
    public string? Initial { get; init; }
}

/// <summary>What the dialogs for opening and saving share.</summary>
public abstract record FileDialogOptions
{
    private protected FileDialogOptions() { }

    /// <summary>The text of the button that accepts.</summary>
    public string? AcceptLabel { get; init; }

    /// <summary>Whether the dialog blocks its parent window, as it does by default.</summary>
    public bool Modal { get; init; } = true;

    /// <summary>The folder to start in. Old desktops heed it only for saving.</summary>
    public string? Folder { get; init; }

    /// <summary>The filters to choose from.</summary>
    public IReadOnlyList<FileFilter> Filters { get; init; } = [];

    /// <summary>The filter to start with.</summary>
    public FileFilter? InitialFilter { get; init; }

    /// <summary>Extra questions.</summary>
    public IReadOnlyList<FileChoice> Choices { get; init; } = [];
}

/// <summary>Settings for <see cref="FileChooserPortal.OpenAsync"/>.</summary>
public sealed record OpenFileOptions : FileDialogOptions
{
    /// <summary>Lets the user pick several.</summary>
    public bool Multiple { get; init; }

    /// <summary>Asks for folders instead of files. It needs version 3 of the portal.</summary>
    public bool PickFolders { get; init; }
}

/// <summary>Settings for <see cref="FileChooserPortal.SaveAsync"/>.</summary>
public sealed record SaveFileOptions : FileDialogOptions
{
    /// <summary>The name to suggest for a new file.</summary>
    public string? SuggestedName { get; init; }

    /// <summary>For "Save as", the path of the existing file.</summary>
    public string? CurrentFile { get; init; }
}

/// <summary>What the user picked in a file dialog.</summary>
public sealed class ChosenFiles
{
    internal ChosenFiles(string[] uris, FileFilter? filter, IReadOnlyDictionary<string, string> choices)
    {
        Uris = uris;
        Paths = [.. uris.Select(FilePaths.FromAnswer).OfType<string>()];
        Filter = filter;
        Choices = choices;
    }

    /// <summary>
    /// The files. A remote one, or one whose name is not UTF-8, is only among the <see cref="Uris"/>, so this can be empty.
    /// </summary>
    public IReadOnlyList<string> Paths { get; }

    /// <summary>The files as the portal named them.</summary>
    public IReadOnlyList<string> Uris { get; }

    /// <summary>The one of your filters that was selected, if the desktop tells.</summary>
    public FileFilter? Filter { get; }

    /// <summary>The answer to each <see cref="FileChoice"/>, by its id.</summary>
    public IReadOnlyDictionary<string, string> Choices { get; }

    /// <inheritdoc/>
    public override string ToString() => string.Join(", ", Uris);
}
