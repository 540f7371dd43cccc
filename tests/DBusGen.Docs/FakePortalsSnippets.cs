using DBusGen.Desktop;
using DBusGen.Fakes;
using DBusGen.Testing;
using Xunit;

namespace DBusGen.Docs.FakePortalsSection;

// begin-snippet: fake-portals-class
public sealed class ReportExporter(DBusConnection bus)
{
    public async Task ExportAsync(string report)
    {
        var answer = await new FileChooserPortal(bus).SaveAsync("Export", new() { SuggestedName = "report.txt" });
        if (answer.Value?.Paths is [var path])
        {
            await File.WriteAllTextAsync(path, report);
            await new OpenUriPortal(bus).ShowInFolderAsync(path);
        }
    }
}

// end-snippet

public sealed class FakePortalsSnippets
{
    // begin-snippet: fake-portals-test
    [Fact]
    public async Task TheReportIsSavedWhereTheUserSaysAndThenShown()
    {
        await using var bus = new InMemoryBus();
        await using var portals = await FakePortals.StartAsync(bus.Address);
        string path = Path.GetTempFileName();

        var asked = portals.AnswerNextDialogAsync<FakeFileDialog>(dialog => dialog.Accept(path));
        await new ReportExporter(await bus.ConnectAsync()).ExportAsync("All is well.");

        Assert.Equal("Export", (await asked).Title);
        Assert.Equal("All is well.", await File.ReadAllTextAsync(path));
        Assert.Equal(path, Assert.Single(portals.Opened).Target);
        File.Delete(path);
    }

    // end-snippet
}
