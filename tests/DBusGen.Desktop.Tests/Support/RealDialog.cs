using System.Text;

namespace DBusGen.Desktop.Tests.Support;

/// <summary>Reads and answers what the real portal passed to the backend. It shares no code with the fake, which it is to check.</summary>
internal sealed class RealDialog(Dialog dialog) : IShownDialog
{
    public string Parent => dialog.Parent;

    public string Title => dialog.Method.Split(' ', 2)[1];

    public FileDialogOptions FileOptions =>
        ReadOwnFileOptions() with
        {
            AcceptLabel = Find("accept_label")?.GetString(),
            Modal = IsSet("modal"),
            Folder = FindPath("current_folder"),
            Filters = [.. (Find("filters")?.Get<(string, (uint, string)[])[]>() ?? []).Select(ToFilter)],
            InitialFilter = Find("current_filter") is { } filter ? ToFilter(filter.Get<(string, (uint, string)[])>()) : null,
            Choices = [.. (Find("choices")?.Get<(string, string, (string, string)[], string)[]>() ?? []).Select(ToChoice)],
        };

    public bool IsInteractive => IsSet("interactive");

    public IReadOnlyList<Shortcut> Shortcuts => [.. dialog.Options.Select(entry => ToShortcut(entry.Key, entry.Value.Get<Options>()))];

    public ScreenCastOptions CastOptions =>
        new()
        {
            Sources = (ScreenCastSources)dialog.Options["types"].GetUInt32(),
            Multiple = IsSet("multiple"),
            Cursor = (ScreenCastCursor?)Find("cursor_mode")?.GetUInt32(),
            Persistence = (ScreenCastPersistence)(Find("persist_mode")?.GetUInt32() ?? 0),
        };

    public Task Closed => dialog.Closed;

    public void PickFiles(string[] uris, string? filter = null, params (string Id, string Answer)[] choices)
    {
        Options results = new() { ["uris"] = uris };
        if (choices.Length > 0)
        {
            results["choices"] = Variant.Create(choices);
        }

        if (filter is not null)
        {
            var offered = dialog.Options["filters"].Get<(string Name, (uint, string)[] Patterns)[]>();
            results["current_filter"] = Variant.Create(offered.Single(other => other.Name == filter));
        }

        dialog.Answer(results);
    }

    public void PickApplication()
    {
        Assert.Contains("viewer", dialog.Method);
        dialog.Answer(new() { ["choice"] = "viewer" });
    }

    public void TakeScreenshot(string uri) => dialog.Answer(new() { ["uri"] = uri });

    public void PickColor(RgbColor color) => dialog.Answer(new() { ["color"] = Variant.Create((color.Red, color.Green, color.Blue)) });

    public void Bind(string id, string trigger) =>
        dialog.Answer(new() { ["shortcuts"] = Variant.Create(new[] { (id, new Options { ["trigger_description"] = trigger }) }) });

    public void Share(ScreenCastSource source)
    {
        Options details = new()
        {
            ["id"] = source.Id!,
            ["source_type"] = (uint)source.Kind!,
            ["position"] = Variant.Create(source.Position!.Value),
            ["size"] = Variant.Create(source.Size!.Value),
        };
        dialog.Answer(Backend.Share(Variant.Create(new[] { (source.NodeId, details) }), dialog.Options));
    }

    public void Cancel() => dialog.Respond(1, []);

    public void End() => dialog.Respond(2, []);

    public void Respond(uint code, Options results) => dialog.Respond(code, results);

    private static FileFilter ToFilter((string Name, (uint Kind, string Text)[] Patterns) filter) =>
        new(filter.Name, [.. filter.Patterns.Select(pattern => pattern.Text)]);

    private static FileChoice ToChoice((string Id, string Label, (string, string)[] Options, string Initial) choice) =>
        new(choice.Id, choice.Label) { Options = choice.Options, Initial = choice.Initial is "" ? null : choice.Initial };

    private static Shortcut ToShortcut(string id, Options properties) =>
        new(id, properties["description"].GetString(), properties.TryGetValue("preferred_trigger", out var keys) ? keys.GetString() : null);

    private FileDialogOptions ReadOwnFileOptions() =>
        dialog.Method.StartsWith("Open ", StringComparison.Ordinal)
            ? new OpenFileOptions { Multiple = IsSet("multiple"), PickFolders = IsSet("directory") }
            : new SaveFileOptions { SuggestedName = Find("current_name")?.GetString(), CurrentFile = FindPath("current_file") };

    private Variant? Find(string key) => dialog.Options.TryGetValue(key, out Variant value) ? value : (Variant?)null;

    private bool IsSet(string key) => Find(key)?.GetBoolean() ?? false;

    // A path ends in a zero byte. If that is missing, this cuts a letter off, and the test fails.
    private string? FindPath(string key) => Find(key) is { } path ? Encoding.UTF8.GetString(path.Get<byte[]>().AsSpan(..^1)) : null;
}
