namespace DBusGen.Desktop.Tests.Portals;

public sealed class SandboxedFileChooserTests : FileChooserTests
{
    protected override bool IsSandboxed => true;
}

public class FileChooserTests : PortalTest
{
    [Fact]
    public async Task OpeningSendsEveryOptionAndReadsTheAnswer()
    {
        FileFilter pictures = new("Pictures", ["*.png", "image/*"]);
        var asking = new FileChooserPortal(App) { Parent = ParentWindow.X11(0x1a0000f) }.OpenAsync(
            "Pick",
            new()
            {
                AcceptLabel = "Use",
                Modal = false,
                Multiple = true,
                PickFolders = true,
                Filters = [new("Text", ["*.txt"]), pictures],
                InitialFilter = pictures,
                Choices = [new("size", "Size") { Options = [("s", "Small"), ("l", "Large")], Initial = "l" }, new("copy", "Copy")],
            }
        );

        Dialog dialog = await Backend.Dialogs.NextAsync();
        Assert.Equal(("Open Pick", "x11:1a0000f"), (dialog.Method, dialog.Parent));
        Assert.Equal<Variant>(["Use", false, true, true], Pick(dialog, "accept_label", "modal", "multiple", "directory"));
        Assert.Equal(Variant.Create(("Pictures", new[] { (0u, "*.png"), (1u, "image/*") })), dialog.Options["current_filter"]);
        Assert.Equal(dialog.Options["current_filter"], dialog.Options["filters"][1]);
        Assert.Equal(Variant.Create(("size", "Size", new[] { ("s", "Small"), ("l", "Large") }, "l")), dialog.Options["choices"][0]);
        Assert.Equal(Variant.Create(("copy", "Copy", Array.Empty<(string, string)>(), "")), dialog.Options["choices"][1]);
        dialog.Answer(
            new()
            {
                ["uris"] = Variant.CreateArray("file:///tmp/a%20b%23%25%C3%A9%5Cc+d.png", "file://localhost/c:/x"),
                ["choices"] = Variant.Create(new[] { ("size", "s"), ("copy", "true") }),
                ["current_filter"] = dialog.Options["current_filter"],
            }
        );

        ChosenFiles files = (await asking.Guarded()).Value!;
        Assert.Equal([@"/tmp/a b#%é\c+d.png", "/c:/x"], files.Paths);
        Assert.Same(pictures, files.Filter);
        Assert.Equal(new Dictionary<string, string> { ["size"] = "s", ["copy"] = "true" }, files.Choices);
    }

    [Fact]
    public async Task SavingSendsPathsAsTerminatedBytes()
    {
        var asking = new FileChooserPortal(App) { Parent = ParentWindow.Wayland("h4ndle") }.SaveAsync(
            "As",
            new()
            {
                SuggestedName = "é.txt",
                Folder = "/tmp/é",
                CurrentFile = "/tmp/old",
            }
        );

        Dialog dialog = await Backend.Dialogs.NextAsync();
        Assert.Equal(("Save As", "wayland:h4ndle"), (dialog.Method, dialog.Parent));
        Assert.Equal<Variant>(
            ["é.txt", "/tmp/é\0"u8.ToArray(), "/tmp/old\0"u8.ToArray()],
            Pick(dialog, "current_name", "current_folder", "current_file")
        );
        dialog.Answer(new() { ["uris"] = Variant.CreateArray("file:///tmp/new") });

        Assert.Equal(["/tmp/new"], (await asking.Guarded()).Value!.Paths);
    }

    [Theory]
    [InlineData(1, PortalStatus.Cancelled)]
    [InlineData(2, PortalStatus.Ended)]
    [InlineData(7, PortalStatus.Ended)]
    [InlineData(0, PortalStatus.Ended)]
    public async Task AnAnswerWithoutFilesIsAResult(uint response, PortalStatus expected)
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick");
        (await Backend.Dialogs.NextAsync()).End(response);

        var result = await asking.Guarded();
        Assert.Equal((expected, false, null), (result.Status, result.Succeeded, result.Value));
    }

    [Fact]
    public async Task CancellingClosesTheDialog()
    {
        using var cancel = new CancellationTokenSource();
        var asking = new FileChooserPortal(App).OpenAsync("Pick", null, cancel.Token);
        Dialog dialog = await Backend.Dialogs.NextAsync();

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());
        await dialog.Closed;
    }

    [Fact]
    public async Task CancellingClosesADialogThatTheBackendOnlyShowsLater()
    {
        Backend.ExportsRequests = false;
        using var cancel = new CancellationTokenSource();
        var asking = new FileChooserPortal(App).OpenAsync("Pick", null, cancel.Token);
        Dialog dialog = await Backend.Dialogs.NextAsync();
        var refused = new Inbox<string?>();
        using (Backend.Connection.ExportHandler(dialog.Request, (call, _) => Refuse(call)))
        {
            await cancel.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());
            await refused.NextAsync(member => member == "Close");
        }

        Backend.Export(dialog);

        await dialog.Closed;

        ValueTask<DBusMessage?> Refuse(DBusMessage call)
        {
            refused.Add(call.Member);
            throw new DBusException(DBusErrors.UnknownMethod, "Not yet.");
        }
    }

    [Fact]
    public async Task APortalThatDiesIsAnError()
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick");
        await Backend.Dialogs.NextAsync();

        await KillPortalAsync();

        var error = await Assert.ThrowsAsync<DBusException>(() => asking.Guarded());
        Assert.Contains(error.ErrorName, new[] { DBusErrors.NameHasNoOwner, DBusErrors.NoReply });
    }

    [Fact]
    public async Task ABackendThatDiesEndsTheRequest()
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick");
        await Backend.Dialogs.NextAsync();

        await Backend.Connection.DisposeAsync();

        Assert.Equal(PortalStatus.Ended, (await asking.Guarded()).Status);
    }

    [Fact]
    public async Task ClosingTheConnectionIsAnError()
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick");
        await Backend.Dialogs.NextAsync();

        await App.DisposeAsync();

        await asking.FailsWithAsync(DBusErrors.Disconnected);
    }

    [Fact]
    public async Task ManyRequestsAtOnceEachGetTheirOwnAnswer()
    {
        var asking = Enumerable.Range(0, 50).Select(number => new FileChooserPortal(App).OpenAsync($"{number}")).ToArray();
        foreach (var _ in asking)
        {
            Dialog dialog = await Backend.Dialogs.NextAsync();
            dialog.Answer(new() { ["uris"] = Variant.CreateArray($"file:///{dialog.Method["Open ".Length..]}") });
        }

        var answers = await Task.WhenAll(asking).Guarded();
        Assert.Equal(Enumerable.Range(0, 50).Select(number => $"/{number}"), answers.Select(answer => answer.Value!.Paths[0]));
    }

    [Theory]
    [InlineData("sftp://host/a.png", null)]
    [InlineData("file://other.invalid/a.png", null)]
    [InlineData("file:///tmp/caf%E9.png", null)]
    [InlineData("file:///tmp/help.html#install", "/tmp/help.html")]
    [InlineData("file:/tmp/help.html?page=1", "/tmp/help.html")]
    public async Task APathIsGivenOnlyIfItNamesTheSameFile(string uri, string? path)
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick");
        (await Backend.Dialogs.NextAsync()).Answer(new() { ["uris"] = Variant.CreateArray(uri) });

        ChosenFiles files = (await asking.Guarded()).Value!;

        Assert.Equal([uri], files.Uris);
        Assert.Equal(path, files.Paths.SingleOrDefault());
    }

    private static IEnumerable<Variant> Pick(Dialog dialog, params string[] keys) => keys.Select(key => dialog.Options[key]);
}
