using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

/// <summary>Disposal unexports everything before the connection closes. A caller must learn that the service left, not that objects did.</summary>
public sealed class LeavingServiceTests
{
    private const string Properties = "org.freedesktop.DBus.Properties";
    private const string Introspectable = "org.freedesktop.DBus.Introspectable";
    private const string ObjectManager = "org.freedesktop.DBus.ObjectManager";

    [Theory]
    [InlineData("Echo")]
    [InlineData("Get")]
    [InlineData("GetAll")]
    [InlineData("Introspect")]
    [InlineData("GetManagedObjects")]
    public async Task ACallThatWaitsForItsTurnIsNotToldThatItsObjectIsMissing(string member)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        TaskCompletionSource sent = new();
        rig.Player.OnRun = (argument, context) =>
        {
            sent.Task.Block();
            _ = rig.Service.DisposeAsync().AsTask();
            return Task.FromResult(argument);
        };

        Task<string> quitting = rig.Proxy.RunAsync("goodbye");
        Task<DBusMessage> waiting = rig.Client.CallAsync(CreateCall(member));
        await new DBusDaemonProxy(rig.Client).GetIdAsync().Guarded();
        sent.SetResult();

        Assert.Equal("goodbye", await quitting.Guarded());
        await AssertServiceLeftAsync(rig, waiting);
    }

    [Theory]
    [InlineData("Get")]
    [InlineData("GetAll")]
    [InlineData("GetManagedObjects")]
    public async Task AReadThatIsUnderWayIsNotCutShort(string member)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        rig.Player.OnReadTitle = () => _ = rig.Service.DisposeAsync().AsTask();

        await AssertServiceLeftAsync(rig, rig.Client.CallAsync(CreateCall(member)));
    }

    [Fact]
    public async Task ChildrenThatAreBeingListedAreNotCutShort()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportSubtree("/", _ => null, ListChildren);

        await AssertServiceLeftAsync(rig, rig.Client.CallAsync(CreateCall("Introspect")));

        string[] ListChildren(ObjectPath path)
        {
            _ = rig.Service.DisposeAsync().AsTask();
            return ["one"];
        }
    }

    [Theory]
    [InlineData("Echo", false)]
    [InlineData("Echo", true)]
    [InlineData("GetAll", false)]
    [InlineData("GetAll", true)]
    public async Task AHookThatDisposalInterruptsIsNoFailure(string member, bool awaitsFirst)
    {
        DBusConnection? service = null;
        await using PlayerRig rig = await PlayerRig.StartAsync(export: new() { Authorize = AskAsync });
        service = rig.Service;

        await AssertServiceLeftAsync(rig, rig.Client.CallAsync(CreateCall(member)));

        async ValueTask<bool> AskAsync(DBusAccessRequest request)
        {
            await Task.CompletedTask.ConfigureAwait(awaitsFirst ? ConfigureAwaitOptions.ForceYielding : ConfigureAwaitOptions.None);
            _ = service!.DisposeAsync().AsTask();
            return await new DBusDaemonProxy(service).NameHasOwnerAsync(Player.Name);
        }
    }

    private static DBusMessage CreateCall(string member) =>
        member switch
        {
            "Echo" => DBusMessage.CreateCall(Player.Name, Player.Path, Player.Name, member, "text"),
            "Get" => DBusMessage.CreateCall(Player.Name, Player.Path, Properties, member, Player.Name, "Title"),
            "GetAll" => DBusMessage.CreateCall(Player.Name, Player.Path, Properties, member, Player.Name),
            "Introspect" => DBusMessage.CreateCall(Player.Name, "/", Introspectable, member),
            _ => DBusMessage.CreateCall(Player.Name, "/", ObjectManager, member),
        };

    private static async Task AssertServiceLeftAsync(PlayerRig rig, Task call)
    {
        DBusException error = await Assert.ThrowsAsync<DBusException>(call.Guarded);

        Assert.Equal((DBusErrors.NoReply, DBusNoReplyReason.ServiceLeft), (error.ErrorName, error.NoReplyReason));
        Assert.Null(await rig.Service.Closed.Guarded());
        Assert.Equal(0, rig.ServiceErrors.Count);
    }
}
