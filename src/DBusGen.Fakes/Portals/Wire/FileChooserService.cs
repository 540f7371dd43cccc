using System.Text;
using DBusGen.Desktop;
using ChoiceOnWire = (string Id, string Label, (string Id, string Label)[] Options, string Initial);
using FilterOnWire = (string Name, (uint Kind, string Text)[] Patterns);
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class FileChooserService : PortalService, IFileChooser
{
    private const uint Glob = 0;
    private const uint MimeType = 1;

    public FileChooserService(PortalState state)
        : base(state, version: 3) => Stub = new FileChooserStub(this);

    protected override FileChooserStub Stub { get; }

    public static Variant ToWire(FileFilter filter) =>
        Variant.Create((filter.Name, filter.Patterns.Select(pattern => (pattern.Contains('/') ? MimeType : Glob, pattern)).ToArray()));

    public ValueTask<ObjectPath> OpenFileAsync(string parent, string title, Options options, DBusCallContext context) =>
        ShowAsync(parent, title, options, context, sent => new OpenFileOptions
        {
            Multiple = sent.Multiple,
            PickFolders = sent.Directory && Version >= 3,
        });

    public ValueTask<ObjectPath> SaveFileAsync(string parent, string title, Options options, DBusCallContext context) =>
        ShowAsync(parent, title, options, context, sent => new SaveFileOptions
        {
            SuggestedName = sent.CurrentName,
            CurrentFile = ToPath(sent.CurrentFile),
        });

    private static string? ToPath(byte[]? terminated) => terminated is null ? null : Encoding.UTF8.GetString(terminated).Split('\0')[0];

    private static FileFilter ToFilter(FilterOnWire filter)
    {
        Arguments.Require(filter.Name.Length > 0, "A filter has no name.");
        Arguments.Require(filter.Patterns.Length > 0, $"The filter '{filter.Name}' has no patterns.");
        Arguments.Require(
            filter.Patterns.All(pattern => pattern is { Kind: Glob or MimeType, Text.Length: > 0 }),
            $"The filter '{filter.Name}' has a pattern that is empty or of an unknown kind."
        );
        return new FileFilter(filter.Name, [.. filter.Patterns.Select(pattern => pattern.Text)]);
    }

    private static FileFilter? ToInitialFilter(Sent sent)
    {
        if (sent.CurrentFilter is not { } current)
        {
            return null;
        }

        FileFilter filter = ToFilter(current);
        Arguments.Require(
            sent.Filters is null or []
                || sent.Filters.Any(other => other.Name == current.Name && other.Patterns.SequenceEqual(current.Patterns)),
            $"The initial filter '{current.Name}' is not among the filters."
        );
        return filter;
    }

    private static FileChoice ToChoice(ChoiceOnWire sent)
    {
        Arguments.Require(
            sent.Options.Append((sent.Id, sent.Label)).All(entry => entry is ({ Length: > 0 }, { Length: > 0 })),
            $"The choice '{sent.Id}' has an empty id or label."
        );
        var choice = new FileChoice(sent.Id, sent.Label) { Options = sent.Options, Initial = sent.Initial is "" ? null : sent.Initial };
        Arguments.Require(
            choice.Initial is null || FakeFileDialog.ListAnswers(choice).Contains(choice.Initial),
            $"The choice '{sent.Id}' cannot start as '{sent.Initial}'."
        );
        return choice;
    }

    private ValueTask<ObjectPath> ShowAsync(
        string parent,
        string title,
        Options options,
        DBusCallContext context,
        Func<Sent, FileDialogOptions> readOwnOptions
    )
    {
        Sent sent = Arguments.Read(options, all => all.Get<Sent>());
        FileDialogOptions asked = readOwnOptions(sent) with
        {
            AcceptLabel = sent.AcceptLabel,
            Modal = sent.Modal,
            Folder = ToPath(sent.CurrentFolder),
            Filters = Array.ConvertAll(sent.Filters ?? [], ToFilter),
            InitialFilter = ToInitialFilter(sent),
            Choices = Array.ConvertAll(sent.Choices ?? [], ToChoice),
        };
        var request = new Request(State, options, context)
        {
            EmptyResults = new Dictionary<string, Variant> { ["uris"] = Array.Empty<string>() },
        };
        return request.ReplyAndShow(new FakeFileDialog(request, parent, title, asked));
    }

    [DBusDictionary]
    internal sealed record Sent(
        [DBusMember("accept_label")] string? AcceptLabel,
        [DBusMember("current_name")] string? CurrentName,
        [DBusMember("current_folder")] byte[]? CurrentFolder,
        [DBusMember("current_file")] byte[]? CurrentFile,
        [DBusMember("filters")] FilterOnWire[]? Filters,
        [DBusMember("current_filter")] FilterOnWire? CurrentFilter,
        [DBusMember("choices")] ChoiceOnWire[]? Choices,
        [DBusMember("modal")] bool Modal = true,
        [DBusMember("multiple")] bool Multiple = false,
        [DBusMember("directory")] bool Directory = false
    );
}
