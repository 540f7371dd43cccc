using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

public sealed class NoReplyTests
{
    [Theory]
    [InlineData(DBusNoReplyReason.TimedOut)]
    [InlineData(DBusNoReplyReason.ServiceLeft)]
    public async Task TheErrorSaysWhyThereWasNoReply(DBusNoReplyReason reason)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "Seek");
        Task call = rig.Proxy.SeekAsync(1);
        await lost.NextAsync().Guarded();

        if (reason == DBusNoReplyReason.TimedOut)
        {
            rig.Clock.Advance(TimeSpan.FromSeconds(25));
        }
        else
        {
            await rig.Service.DisposeAsync();
        }

        DBusException error = await Expect.ErrorAsync(DBusErrors.NoReply, call);
        Assert.Equal(reason, error.NoReplyReason);
        Assert.Equal(reason, new DBusException(DBusErrors.NoReply, "A library's own.", error).NoReplyReason);
        Assert.Null(new DBusException(DBusErrors.Failed, "Another error.", error).NoReplyReason);
    }

    [Fact]
    public async Task AServiceThatPassesTheErrorOnHasNeitherLeftNorTimedOut()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Player.OnRun = (_, _) => throw new DBusException(DBusErrors.NoReply, "Another service did not answer.");

        Assert.Null((await Expect.ErrorAsync(DBusErrors.NoReply, rig.Proxy.RunAsync(""))).NoReplyReason);
    }
}
