namespace DBusGen.Tool.Tests;

public sealed class SignalAndNameTests : IDisposable
{
    private readonly ScriptedService _service = new();

    public void Dispose() => _service.Dispose();

    [Fact]
    public async Task ASignalHasArrivedWhenEmitEnds()
    {
        DBusConnection listener = await _service.Bus.ConnectAsync();
        using DBusSubscription<DBusMessage> signals = await listener.SubscribeAsync(new DBusMatchRule { Interface = "a.B" });

        Assert.Contains("--signature", (await _service.RunAsync("emit", "/a", "a.B.Refused", "1")).Expect(2).Errors);
        Assert.Contains("type u", (await _service.RunAsync("emit", "/a", "a.B.Refused", "--signature", "u", "x")).Expect(2).Errors);
        ToolRun run = (await _service.RunAsync("emit", "/a", "a.B.Moved", "--signature", "ias", "-1", "[\"x\"]", "--json")).Expect(0);

        Assert.EndsWith("path=/a interface=a.B member=Moved signature=ias body=-1, [\"x\"]", $"{await signals.ReadAsync().Guarded()}");
        Assert.Equal(["""{"type":"ias","data":[-1,["x"]]}"""], run.Lines);
    }

    [Fact]
    public async Task WaitEndsWhenTheNameGetsAnOwner()
    {
        DBusConnection owner = await _service.Bus.ConnectAsync();
        using DBusSubscription<DBusMessage> rules = await (await _service.Bus.ConnectAsync()).BecomeMonitorAsync([
            new() { Member = "GetNameOwner" },
        ]);
        Task<ToolRun> waiting = ToolRun.InProcessAsync("wait", "a.Late", "--json", "--address", _service.Bus.Address);
        while ((await rules.ReadAsync().Guarded()).Member != "GetNameOwner") { }

        await owner.RequestNameAsync("a.Late");

        Assert.Equal([$$"""{"name":"a.Late","connection":"{{owner.UniqueName}}"}"""], (await waiting).Expect(0).Lines);
        Assert.Equal([owner.UniqueName!], (await _service.RunAsync("wait", "a.Late")).Expect(0).Lines);
    }

    [Fact]
    public async Task WaitGivesUpAfterItsTimeout() =>
        Assert.Contains("a.Never has no owner after 3 s", (await _service.RunAsync("wait", "a.Never", "--timeout", "3")).Expect(1).Errors);

    [Fact]
    public async Task ListGivesJson()
    {
        DBusConnection owner = await _service.ServeAsync(_ => null);

        using var names = System.Text.Json.JsonDocument.Parse((await _service.RunAsync("list", "--json")).Expect(0).Output);

        Assert.Equal(owner.UniqueName, names.RootElement[0].GetProperty("connection").GetString());
        Assert.Equal(Environment.ProcessId, names.RootElement[0].GetProperty("pid").GetInt32());
    }

    [Theory]
    [InlineData("list")]
    [InlineData("wait", "a.B")]
    public async Task APeerHasNoNames(params string[] words) =>
        Assert.Contains("a peer has none", (await _service.RunAsync([.. words, "--peer"])).Expect(2).Errors);

    [Fact]
    public async Task AFailureOnTheSystemBusDoesNotAdviseIt() =>
        Assert.DoesNotContain("--system", (await ToolRun.FinishAsync(ToolRun.Start(null, "list", "--system"))).Expect(2).Errors);
}
