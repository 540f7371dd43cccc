using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

public sealed class AuthorizationTests
{
    [Fact]
    public async Task OneHookCoversMethodsAndEveryWayToReachAProperty()
    {
        List<string> asked = [];
        await using PlayerRig rig = await PlayerRig.StartAsync(
            export: new()
            {
                Authorize = async request =>
                {
                    asked.Add(
                        $"{request.Kind} {request.Interface}.{request.Member} {request.Call.Path} {(await request.Call.GetCredentialsAsync()).ProcessId == Environment.ProcessId}"
                    );
                    return request.Member is "Model" or "Add";
                },
            }
        );
        rig.Service.ExportObjectManager("/");

        await Expect.ErrorAsync(DBusErrors.AccessDenied, rig.CallAsync(null, "Seek", 1L));
        await Expect.ErrorAsync(DBusErrors.AccessDenied, rig.Proxy.Properties.Title.GetAsync());
        await Expect.ErrorAsync(DBusErrors.AccessDenied, rig.Proxy.Properties.Volume.SetAsync(1));

        Assert.Equal(
            [
                $"CallMethod {Player.Name}.Seek {Player.Path} True",
                $"GetProperty {Player.Name}.Title {Player.Path} True",
                $"SetProperty {Player.Name}.Volume {Player.Path} True",
            ],
            asked
        );
        Assert.Equal((0, 0, 3), (rig.Player.Position, rig.Player.Volume, await rig.Proxy.AddAsync(1, 2)));
        Assert.Equal("""{"Model": <"mk1">}""", $"{(await rig.CallAsync(null, "GetAll", "")).ReadBody()[0]}");
        Assert.Equal(
            """{/org/example/Player: {"org.example.Player": {"Model": <"mk1">}}}""",
            $"{(await rig.Client.CallAsync(DBusMessage.CreateCall(Player.Name, "/", null, "GetManagedObjects"))).ReadBody()[0]}"
        );
    }

    [Fact]
    public async Task AHookThatThrowsNeverLetsACallThrough()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(
            export: new()
            {
                Authorize = request =>
                    request.Member switch
                    {
                        "Seek" => throw new DBusException(DBusErrors.InteractiveAuthorizationRequired, "ask"),
                        "Run" => throw new InvalidOperationException("broken"),
                        _ => new(false),
                    },
            }
        );

        await Expect.ErrorAsync(DBusErrors.InteractiveAuthorizationRequired, rig.Proxy.SeekAsync(1));
        await Expect.ErrorAsync(DBusErrors.Failed, rig.Proxy.RunAsync(""));
        Assert.Equal(0, rig.Player.Position);
    }

    [Fact]
    public async Task AHookThatDeniesEverythingGivesAnEmptyListing()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(export: new() { Authorize = _ => new(false) });

        DBusMessage reply = await rig.CallAsync(null, "GetAll", Player.Name);

        Assert.Equal("{}", $"{reply.ReadBody()[0]}");
    }

    [Fact]
    public async Task ASlowDecisionKeepsOneSendersOrderAndHoldsUpNoOther()
    {
        var prompt = new TaskCompletionSource<bool>();
        await using PlayerRig rig = await PlayerRig.StartAsync(
            export: new() { Authorize = request => request.Member == "Run" ? new(prompt.Task) : new(true) }
        );
        rig.Player.OnRun = (_, _) => Task.FromResult($"{rig.Player.Position}");
        rig.Service.Export("/unguarded", rig.Stub);
        Task<string> held = rig.Proxy.RunAsync("");
        Task<long> behind = new PlayerProxy(rig.Client, Player.Name, "/unguarded").SeekAsync(10);
        await rig.SyncAsync();

        Assert.Equal(1, await new PlayerProxy(await rig.Bus.ConnectAsync(), Player.Name, Player.Path).SeekAsync(1).Guarded());

        prompt.SetResult(true);
        Assert.Equal(("1", 11), (await held.Guarded(), await behind.Guarded()));
    }

    [Fact]
    public async Task ACallAllowedAfterItsObjectWentDoesNotRun()
    {
        var prompt = new TaskCompletionSource<bool>();
        await using PlayerRig rig = await PlayerRig.StartAsync(export: new() { Authorize = _ => new(prompt.Task) });
        Task held = rig.Proxy.SeekAsync(1);
        await rig.SyncAsync();

        rig.Export.Dispose();
        prompt.SetResult(true);

        await Expect.ErrorAsync(DBusErrors.UnknownObject, held);
    }
}
