namespace DBusGen.Desktop.Tests.Portals;

public abstract class FileChooserTests(PortalSide side) : PortalTest(side)
{
    [Fact]
    public async Task OpeningSendsEveryOptionAndReadsTheAnswer()
    {
        FileFilter text = new("Text", ["*.txt"]);
        FileFilter pictures = new("Pictures", ["*.png", "image/*"]);
        OpenFileOptions options = new()
        {
            AcceptLabel = "Use",
            Modal = false,
            Multiple = true,
            PickFolders = true,
            Filters = [pictures, text],
            InitialFilter = text,
            Choices = [new("size", "Size") { Options = [("s", "Small"), ("l", "Large")], Initial = "l" }, new("copy", "Copy")],
        };
        var asking = new FileChooserPortal(App) { Parent = ParentWindow.X11(0x1a0000f) }.OpenAsync("Pick", options);

        IShownDialog dialog = await Desktop.NextDialogAsync();
        Assert.Equal(("Pick", "x11:1a0000f"), (dialog.Title, dialog.Parent));
        Assert.Equivalent(options, dialog.FileOptions, strict: true);
        dialog.PickFiles(["file:///tmp/a%20b%23%25%C3%A9%5Cc+d.png", "file://localhost/c:/x"], "Pictures", ("size", "s"), ("copy", "true"));

        ChosenFiles files = (await asking.Guarded()).Value!;
        Assert.Equal([@"/tmp/a b#%é\c+d.png", "/c:/x"], files.Paths);
        Assert.Same(pictures, files.Filter);
        Assert.Equal(new Dictionary<string, string> { ["size"] = "s", ["copy"] = "true" }, files.Choices);
    }

    [Fact]
    public async Task SavingSendsItsNameAndPaths()
    {
        SaveFileOptions options = new()
        {
            SuggestedName = "é.txt",
            Folder = "/tmp/é",
            CurrentFile = "/tmp/old",
        };
        var asking = new FileChooserPortal(App) { Parent = ParentWindow.Wayland("h4ndle") }.SaveAsync("As", options);

        IShownDialog dialog = await Desktop.NextDialogAsync();
        Assert.Equal(("As", "wayland:h4ndle"), (dialog.Title, dialog.Parent));
        Assert.Equivalent(options, dialog.FileOptions, strict: true);
        dialog.PickFiles(["file:///tmp/new"]);

        Assert.Equal(["/tmp/new"], (await asking.Guarded()).Value!.Paths);
    }

    [Fact]
    public async Task AnAnswerWithoutFilesIsAResult()
    {
        await ExpectAsync(PortalStatus.Cancelled, dialog => dialog.Cancel());
        await ExpectAsync(PortalStatus.Ended, dialog => dialog.End());
        await ExpectAsync(PortalStatus.Ended, dialog => dialog.Respond(7, []));
        await ExpectAsync(PortalStatus.Ended, dialog => dialog.Respond(0, []));

        async Task ExpectAsync(PortalStatus expected, Action<IShownDialog> answer)
        {
            var asking = new FileChooserPortal(App).OpenAsync("Pick");
            answer(await Desktop.NextDialogAsync());

            var result = await asking.Guarded();
            Assert.Equal((expected, false, null), (result.Status, result.Succeeded, result.Value));
        }
    }

    [Fact]
    public async Task OptionsThatMakeNoSenseAreRefused()
    {
        FileFilter text = new("Text", ["*.txt"]);
        OpenFileOptions[] senseless =
        [
            new() { Filters = [new("", ["*.txt"])] },
            new() { Filters = [new("Nothing", [])] },
            new() { Filters = [new("Empty", [""])] },
            new() { Filters = [text], InitialFilter = new("Text", ["*.md"]) },
            new() { Choices = [new("", "Copy")] },
            new() { Choices = [new("copy", "")] },
            new() { Choices = [new("copy", "Copy") { Initial = "yes" }] },
            new() { Choices = [new("size", "Size") { Options = [("s", "")] }] },
            new() { Choices = [new("size", "Size") { Options = [("s", "Small")], Initial = "l" }] },
        ];

        foreach (OpenFileOptions options in senseless)
        {
            await new FileChooserPortal(App).OpenAsync("Pick", options).FailsWithAsync("org.freedesktop.portal.Error.InvalidArgument");
        }
    }

    [Fact]
    public async Task CancellingClosesTheDialog()
    {
        using var cancel = new CancellationTokenSource();
        var asking = new FileChooserPortal(App).OpenAsync("Pick", null, cancel.Token);
        IShownDialog dialog = await Desktop.NextDialogAsync();

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());
        await dialog.Closed.Guarded();
    }

    [Fact]
    public async Task APortalThatDiesIsAnError()
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick");
        await Desktop.NextDialogAsync();

        await Desktop.StopAsync();

        var error = await Assert.ThrowsAsync<DBusException>(() => asking.Guarded());
        Assert.Contains(error.ErrorName, new[] { DBusErrors.NameHasNoOwner, DBusErrors.NoReply });
    }

    [Fact]
    public async Task ClosingTheConnectionIsAnErrorAndClosesTheDialog()
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick");
        IShownDialog dialog = await Desktop.NextDialogAsync();

        await App.DisposeAsync();

        await asking.FailsWithAsync(DBusErrors.Disconnected);
        await dialog.Closed.Guarded();
    }

    [Fact]
    public async Task ManyRequestsAtOnceEachGetTheirOwnAnswer()
    {
        var asking = Enumerable.Range(0, 50).Select(number => new FileChooserPortal(App).OpenAsync($"{number}")).ToArray();
        foreach (var _ in asking)
        {
            IShownDialog dialog = await Desktop.NextDialogAsync();
            dialog.PickFiles([$"file:///{dialog.Title}"]);
        }

        var answers = await Task.WhenAll(asking).Guarded();
        Assert.Equal(Enumerable.Range(0, 50).Select(number => $"/{number}"), answers.Select(answer => answer.Value!.Paths[0]));
    }

    [Fact]
    public async Task APathIsGivenOnlyIfItNamesTheSameFile()
    {
        using var folder = new TempFolder();
        string[] existing = [Path.Join(folder.Path, "50%25 #1"), Path.Join(folder.Path, "a b#2")];
        Array.ForEach(existing, file => File.Create(file).Dispose());
        string[] uris =
        [
            "sftp://host/a.png",
            "file://other.invalid/a.png",
            "file:///tmp/caf%E9.png",
            "file:///home/ada/Report #2.txt",
            "file:/tmp/Why?.txt",
            "file:///tmp/folder/",
            "file:///",
            $"file://{folder.Path}/50%25 #1",
            $"file://{folder.Path}/a%20b#2",
            $"file://{folder.Path}/neither%20#3",
        ];
        var asking = new FileChooserPortal(App).OpenAsync("Pick", new() { Multiple = true });
        (await Desktop.NextDialogAsync()).PickFiles(uris);

        ChosenFiles files = (await asking.Guarded()).Value!;

        Assert.Equal(uris, files.Uris);
        Assert.Equal(["/home/ada/Report #2.txt", "/tmp/Why?.txt", "/tmp/folder", "/", .. existing], files.Paths);
    }

    public sealed class OnTheFake() : FileChooserTests(PortalSide.Fake);

    public sealed class OnTheRealPortal() : FileChooserTests(PortalSide.Real);

    public sealed class InASandbox() : FileChooserTests(PortalSide.Sandboxed);
}
