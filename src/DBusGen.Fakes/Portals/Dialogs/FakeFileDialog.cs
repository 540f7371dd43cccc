using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>A dialog of <see cref="FileChooserPortal"/>.</summary>
public sealed class FakeFileDialog : FakePortalDialog
{
    private readonly Dictionary<string, string> _answers = [];
    private FileFilter? _filter;

    internal FakeFileDialog(Request request, string parent, string title, FileDialogOptions options)
        : base(request, parent)
    {
        Title = title;
        Options = options;
        _filter = options.InitialFilter ?? (options.Filters is [var first, ..] ? first : null);
        foreach (FileChoice choice in options.Choices)
        {
            _answers[choice.Id] = choice.Initial ?? ListAnswers(choice)[0];
        }
    }

    /// <summary>Its title.</summary>
    public string Title { get; }

    /// <summary>What was asked for: an <see cref="OpenFileOptions"/> or a <see cref="SaveFileOptions"/>.</summary>
    public FileDialogOptions Options { get; }

    /// <summary>Selects one of its filters. At first, the initial or else the first one is selected.</summary>
    /// <param name="name">The filter's name.</param>
    public void SelectFilter(string name)
    {
        FileFilter filter = Options.Filters.FirstOrDefault(offered => offered.Name == name)
            ?? throw new ArgumentException($"The dialog '{Title}' has no filter '{name}' to select.", nameof(name));
        Answer(() => _filter = filter);
    }

    /// <summary>Changes the answer to one of its extra questions.</summary>
    /// <param name="id">The id of a <see cref="FileChoice"/>.</param>
    /// <param name="answer">The id of an entry, or <c>true</c> or <c>false</c> for a check box.</param>
    public void SetChoice(string id, string answer)
    {
        FileChoice choice = Options.Choices.FirstOrDefault(offered => offered.Id == id)
            ?? throw new ArgumentException($"The dialog '{Title}' has no choice '{id}'.", nameof(id));
        string[] answers = ListAnswers(choice);
        if (!answers.Contains(answer))
        {
            throw new ArgumentException($"The choice '{id}' offers {string.Join(", ", answers)}, and not '{answer}'.", nameof(answer));
        }

        Answer(() => _answers[id] = answer);
    }

    /// <summary>Picks files. They need not exist.</summary>
    /// <param name="files">Absolute paths, or URIs for remote files. There can be several only if the application allowed that.</param>
    public void Accept(params string[] files)
    {
        ArgumentNullException.ThrowIfNull(files);
        bool takesSeveral = Options is OpenFileOptions { Multiple: true };
        if (files.Length == 0 || (files.Length > 1 && !takesSeveral))
        {
            string wanted = takesSeveral ? "at least one file" : "one file";
            throw new ArgumentException($"The dialog '{Title}' takes {wanted}, not {files.Length}.", nameof(files));
        }

        string[] uris = Array.ConvertAll(files, file => FileUris.From(file, nameof(files)));
        Answer(() => Request.Finish(PortalStatus.Succeeded, CreateResults(uris)));
    }

    internal static string[] ListAnswers(FileChoice choice) =>
        choice.Options.Count == 0 ? ["false", "true"] : [.. choice.Options.Select(option => option.Id)];

    private Dictionary<string, Variant> CreateResults(string[] uris)
    {
        Dictionary<string, Variant> results = new() { ["uris"] = uris };
        if (_answers.Count > 0)
        {
            results["choices"] = Variant.Create(_answers.Select(answer => (answer.Key, answer.Value)).ToArray());
        }

        if (_filter is not null)
        {
            results["current_filter"] = FileChooserService.ToWire(_filter);
        }

        return results;
    }
}
