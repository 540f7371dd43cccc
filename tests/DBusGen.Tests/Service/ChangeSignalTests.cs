using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

public sealed class ChangeSignalTests
{
    [Fact]
    public async Task ARemoteSetIsAnnouncedOncePerChangeWithTheValueThatStuck()
    {
        List<string> signals = await RecordAsync(async rig =>
        {
            await rig.Proxy.Properties.Volume.SetAsync(5);
            await rig.Proxy.Properties.Volume.SetAsync(1);
            await rig.Proxy.Properties.Lyrics.SetAsync("raises its own event");
        });

        Assert.Equal(["""{"Volume": <1>} []""", """{} ["Lyrics"]"""], signals);
    }

    [Fact]
    public async Task ConstSilentAndWriteOnlyPropertiesAreNeverAnnounced()
    {
        List<string> signals = await RecordAsync(async rig =>
        {
            await rig.Proxy.Properties.Position.SetAsync(1);
            await rig.Proxy.Properties.Password.SetAsync("secret");
            rig.Player.RaiseChanged("Model");
            rig.Player.RaiseChanged("NotOnTheBus");
            rig.Player.RaiseChanged(null);
        });

        Assert.Equal(["""{"Volume": <0>, "Title": <"first">} ["Lyrics"]"""], signals);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AHandlersChangesGoOutAsOneSignalAndOthersOneByOne(bool afterAwait)
    {
        List<string> signals = await RecordAsync(async rig =>
        {
            rig.Player.Title = "a";
            rig.Player.Title = "b";
            rig.Player.OnRun = async (_, _) =>
            {
                await Task.CompletedTask.ConfigureAwait(afterAwait ? ConfigureAwaitOptions.ForceYielding : ConfigureAwaitOptions.None);
                rig.Player.Title = "c";
                rig.Player.Lyrics = "x";
                rig.Player.Title = "d";
                return "";
            };
            await rig.Proxy.RunAsync("");
        });

        Assert.Equal(["""{"Title": <"a">} []""", """{"Title": <"b">} []""", """{"Title": <"d">} ["Lyrics"]"""], signals);
    }

    [Fact]
    public async Task ARawSignalDoesNotOvertakeAnEarlierChange()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await using DBusSubscription<DBusMessage> signals = await rig.Client.SubscribeAsync(
            new DBusMatchRule { Type = DBusMessageType.Signal, Sender = Player.Name }
        );
        rig.Player.OnRun = async (title, context) =>
        {
            rig.Player.Title = title;
            return $"{await rig.Service.SendAsync(DBusMessage.CreateSignal("/", "a.b", "Raw"), context.CancellationToken)}";
        };

        await rig.Proxy.RunAsync("changed");

        Assert.Equal(["PropertiesChanged", "Raw"], await signals.Take(2).Select(signal => signal.Member).ToListAsync().Guarded());
    }

    [Fact]
    public async Task ALongHandlersProgressIsNotHeldUntilItEnds()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var seen = new TaskCompletionSource<string>();
        await rig.Proxy.Properties.Title.WatchAsync(seen.SetResult);
        rig.Player.OnRun = (title, _) =>
        {
            rig.Player.Title = title;
            return seen.Task;
        };

        Assert.Equal("half way", await rig.Proxy.RunAsync("half way").Guarded());
    }

    [Fact]
    public async Task AnAnnouncementOvertakenByANewerOneIsDropped()
    {
        List<string> signals = await RecordAsync(rig =>
        {
            rig.Player.OnReadTitle = () =>
            {
                rig.Player.OnReadTitle = null;
                Task.Run(() => rig.Player.Title = "newer").Block();
            };
            rig.Player.Title = "older";
            return Task.CompletedTask;
        });

        Assert.Equal(["""{"Title": <"newer">} []"""], signals);
    }

    [Fact]
    public async Task AGetterThatThrowsIsAnnouncedAsInvalidatedAndNothingAfterUnexport()
    {
        List<string> signals = await RecordAsync(async rig =>
        {
            rig.Player.OnReadTitle = () => throw new InvalidOperationException("broken");
            rig.Player.Title = "a";
            Assert.Equal("broken", (await rig.ServiceErrors.NextAsync()).Exception.Message);
            rig.Export.Dispose();
            rig.Player.Lyrics = "unheard";
        });

        Assert.Equal(["""{} ["Title"]"""], signals);
    }

    private static async Task<List<string>> RecordAsync(Func<PlayerRig, Task> act)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        DBusSubscription<DBusMessage> signals = await rig.Client.SubscribeAsync(new DBusMatchRule { Member = "PropertiesChanged" });
        await act(rig);
        await rig.SyncAsync();
        await rig.Client.DisposeAsync();
        return await signals.Select(signal => string.Join(' ', signal.ReadBody().Skip(1))).ToListAsync();
    }
}
