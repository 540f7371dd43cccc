using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

public sealed class SendBehindLineTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ACallThatCannotKeepItsPlaceInTimeFailsAndIsNotSent(bool blocks)
    {
        var clock = new FakeTimeProvider();
        await using var bus = new InMemoryBus(new() { TimeProvider = clock });
        DBusConnection service = await bus.ConnectAsync();
        DBusConnection client = await bus.ConnectAsync(new() { MaxPendingCalls = 1, CallTimeout = Timeout.InfiniteTimeSpan });
        using MessageTap held = bus.Hold(recipient: service);
        var call = DBusMessage.CreateCall(service.UniqueName, "/", "a.B", "Early");
        Task[] early = [client.CallAsync(call), client.CallAsync(call)];

        DBusMessage late = call with { Member = "Late" };
        Task sending = blocks ? Task.Run(() => client.Send(late)) : client.SendAsync(late).AsTask();
        await clock.TurnUntilAsync(sending, TimeSpan.FromMinutes(1));

        Assert.Contains("waiting their turn", (await Expect.ErrorAsync(DBusErrors.LimitsExceeded, sending)).Message);
        Assert.DoesNotContain(held.Messages, message => message.Member == "Late");
        Assert.DoesNotContain(early, task => task.IsCompleted);
    }
}
