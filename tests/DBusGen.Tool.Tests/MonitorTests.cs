namespace DBusGen.Tool.Tests;

public sealed class MonitorTests : IDisposable
{
    private const string Rule = "interface='x.Wanted'";

    private readonly PrivateBus _bus = PrivateBus.Start();

    public void Dispose() => _bus.Dispose();

    [Fact]
    public async Task MessagesThatFitARuleAreDecodedAndEscaped()
    {
        (DBusConnection sender, ChildProgram monitor) = await StartAsync(() =>
            ToolRun.Start(_bus.Address, "monitor", Rule, "type='error'", "--count", "2")
        );

        sender.Send(DBusMessage.CreateSignal("/a", "x.Other", "Ignored"));
        sender.Send(DBusMessage.CreateSignal("/a", "x.Wanted", "Shown", "\e[2J\n", Variant.CreateArray(1, 2)));
        await Assert.ThrowsAsync<DBusException>(() => sender.CallAsync(DBusMessage.CreateCall("x.Nobody", "/a", "x.Other", "Call")));

        ToolRun run = (await ToolRun.FinishAsync(monitor)).Expect(0);
        Assert.Equal(2, run.Lines.Length);
        Assert.Matches(@"^\d\d:\d\d:\d\d\.\d{3} signal ", run.Lines[0]);
        Assert.EndsWith("""member=Shown signature=sai body="\u001b[2J\n", [1, 2]""", run.Lines[0]);
        Assert.Contains($"error_name={DBusErrors.ServiceUnknown}", run.Lines[1]);
    }

    [Fact]
    public async Task ASignalToStopEndsItQuietly()
    {
        (DBusConnection sender, ChildProgram monitor) = await StartAsync(() => ToolRun.Start(_bus.Address, "monitor"));
        sender.Send(DBusMessage.CreateSignal("/a", "x.Any", "Shown"));
        await monitor.ReadUntilAsync("member=Shown");

        await ChildProgram.RunAsync(null, "/bin/sh", "-c", $"kill -TERM {monitor.Id}");

        Assert.Equal("Monitoring. Press Ctrl+C to stop.\n", (await ToolRun.FinishAsync(monitor)).Expect(0).Errors);
    }

    [Fact]
    public async Task LosingTheBusIsAnError()
    {
        (DBusConnection sender, ChildProgram monitor) = await StartAsync(() => ToolRun.Start(_bus.Address, "monitor", Rule));
        sender.Send(DBusMessage.CreateSignal("/a", "x.Wanted", "Shown"));
        await monitor.ReadLineAsync();

        _bus.Kill();

        Assert.Contains(DBusErrors.Disconnected, (await ToolRun.FinishAsync(monitor)).Expect(2).Errors);
    }

    [Fact]
    public async Task ItEndsWhenItsReaderDoes()
    {
        string pipeline = $"""dotnet '{ToolRun.Program}' monitor "{Rule}" | (head -n 1; exec 0<&-; echo closed)""";
        (DBusConnection sender, ChildProgram shell) = await StartAsync(() =>
            ChildProgram.Start(_bus.Address, "bash", ["-o", "pipefail", "-c", pipeline])
        );
        sender.Send(DBusMessage.CreateSignal("/a", "x.Wanted", "First"));
        await shell.ReadUntilAsync("closed");

        sender.Send(DBusMessage.CreateSignal("/a", "x.Wanted", "Second"));

        Assert.DoesNotContain("dbusgen:", (await ToolRun.FinishAsync(shell)).Expect(0).Errors);
    }

    [Fact]
    public async Task AServicesTrafficIsShownWithEachReplyPairedWhoeverOwnsTheName()
    {
        (DBusConnection caller, ChildProgram monitor) = await StartAsync(() =>
            ToolRun.Start(_bus.Address, "monitor", "x.Late", Rule, "--count", "8")
        );

        await Assert.ThrowsAsync<DBusException>(() => caller.CallAsync(DBusMessage.CreateCall("x.Late", "/a", "x.Any", "Early")));
        DBusConnection service = await _bus.ConnectAsync();
        service.ExportHandler("/a", (call, _) => new(call.CreateReturn([.. call.ReadBody()])));
        await service.RequestNameAsync("x.Late");
        caller.Send(DBusMessage.CreateSignal("/a", "x.Other", "Ignored"));
        await caller.CallAsync(
            DBusMessage.CreateCall(
                service.UniqueName,
                "/a",
                "x.Any",
                "Echo",
                Variant.CreateArray("text"u8.ToArray()),
                Variant.CreateArray<byte>(1, 200)
            )
        );
        caller.Send(DBusMessage.CreateSignal("/a", "x.Wanted", "Shown"));

        string output = (await ToolRun.FinishAsync(monitor)).Expect(0).Output;
        Assert.Matches(@$"error .* x\.Any\.Early after [\d.]+ ms {DBusErrors.ServiceUnknown}", output);
        Assert.Matches(
            @$"return {service.UniqueName} -> {caller.UniqueName} #\d+ x\.Any\.Echo after [\d.]+ ms \(b""text"", \[1, 200\]\)",
            output
        );
        Assert.EndsWith("/a x.Wanted.Shown ()\n", output);
        Assert.DoesNotContain("Ignored", output);
    }

    [Fact]
    public async Task JsonHasBusctlsKeys()
    {
        (DBusConnection sender, ChildProgram monitor) = await StartAsync(() =>
            ToolRun.Start(_bus.Address, "monitor", Rule, "--count", "1", "--json")
        );
        using ChildProgram busctl = (
            await StartAsync(() =>
                ChildProgram.Start(null, "busctl", [$"--address={_bus.Address}", "--json=short", $"--match={Rule}", "monitor"])
            )
        ).Monitor;

        sender.Send(DBusMessage.CreateSignal("/a", "x.Wanted", "Shown", ulong.MaxValue, Variant.CreateVariant("x")));

        string ours = (await ToolRun.FinishAsync(monitor)).Expect(0).Lines.Single();
        Assert.Equal(WithoutTime(await busctl.ReadUntilAsync("Shown")), WithoutTime(ours));

        static string WithoutTime(string json) =>
            string.Join(',', json.Split(',').Where(member => !member.StartsWith("\"timestamp-", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task InJsonAReplyNamesItsCall()
    {
        (DBusConnection caller, ChildProgram monitor) = await StartAsync(() =>
            ToolRun.Start(_bus.Address, "monitor", "x.Nobody", "--count", "2", "--json")
        );

        await Assert.ThrowsAsync<DBusException>(() => caller.CallAsync(DBusMessage.CreateCall("x.Nobody", "/a", "x.Any", "Call")));

        string[] lines = (await ToolRun.FinishAsync(monitor)).Expect(0).Lines;
        Assert.StartsWith("""{"type":"method_call",""", lines[0]);
        Assert.Matches(
            """^{"type":"error",.*"reply_cookie":\d+,.*"call":{"interface":"x.Any","member":"Call","elapsed_usec":\d+}""",
            lines[1]
        );
    }

    [Fact]
    public async Task TsharkReadsACapture()
    {
        using var folder = new TempFolder();
        string file = folder["bus.pcap"];
        (DBusConnection sender, ChildProgram monitor) = await StartAsync(() =>
            ToolRun.Start(_bus.Address, "monitor", Rule, "--count", "2", "--pcap", file)
        );

        sender.Send(DBusMessage.CreateSignal("/a", "x.Wanted", "First", "hello"));
        sender.Send(DBusMessage.CreateSignal("/a", "x.Wanted", "Second", Variant.CreateArray(new byte[300_000]), "large"));
        (await ToolRun.FinishAsync(monitor)).Expect(0);

        string read = await ChildProgram.RunAsync(
            null,
            "tshark",
            "-r",
            file,
            "-T",
            "fields",
            "-e",
            "dbus.sender",
            "-e",
            "dbus.member",
            "-e",
            "dbus.type.string"
        );
        Assert.Equal($"{sender.UniqueName}\tFirst\thello\n{sender.UniqueName}\tSecond\tlarge\n", read);
        Assert.Equal("600\n", await ChildProgram.RunAsync(null, "stat", "-c", "%a", file));
        Assert.Contains("--force", (await ToolRun.InProcessAsync("monitor", "--address", _bus.Address, "--pcap", file)).Expect(2).Errors);
    }

    // A connection gives up its unique name when it becomes a monitor.
    private async Task<(DBusConnection Sender, ChildProgram Monitor)> StartAsync(Func<ChildProgram> start)
    {
        DBusConnection sender = await _bus.ConnectAsync();
        var newOwners = new Inbox<string>();
        using DBusSubscription changes = await new DBusDaemonProxy(sender).Signals.NameOwnerChanged.SubscribeAsync(change =>
            newOwners.Add(change.Item3)
        );
        ChildProgram monitor = start();
        await newOwners.NextAsync(owner => owner.Length == 0);
        return (sender, monitor);
    }
}
