using DBusGen.Tests.Support;

namespace DBusGen.Tests.Testing;

public sealed class TestCallerTests
{
    [Fact]
    public async Task AHandlerSeesTheChosenCaller()
    {
        await using var bus = new InMemoryBus();
        var caller = new TestCaller
        {
            Sender = ":1.7",
            Credentials = new() { UserId = 1000 },
            Connection = await bus.ConnectAsync(),
        };

        DBusCallContext call = caller.Context with { Path = "/a", Flags = DBusMessageFlags.AllowInteractiveAuthorization };

        Assert.Equal((":1.7", 1000u), (call.Sender, (await call.GetCredentialsAsync()).UserId));
        Assert.Same(caller.Connection, call.Connection);
        Assert.Null(await call.OpenProcessHandleAsync());
    }

    [Fact]
    public async Task ACallerThatLeavesIsGoneAsOnABus()
    {
        var caller = new TestCaller();
        var other = new TestCaller();
        bool wasTold = false;
        caller.Context.CallerGone.Register(() => wasTold = true);

        caller.Leave();

        Assert.True(wasTold);
        Assert.NotEqual(caller.Sender, other.Sender);
        Assert.True(DBusNames.IsBusName(other.Sender!));
        Assert.False(other.Context.CallerGone.IsCancellationRequested);
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, caller.Context.GetCredentialsAsync().AsTask());
    }
}
