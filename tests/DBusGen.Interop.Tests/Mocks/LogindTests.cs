using System.Runtime.InteropServices;
using DBusGen.Interop.Tests.Mocks.Login;

namespace DBusGen.Interop.Tests.Mocks;

public sealed class LogindTests() : MockRig("logind", Name, Root)
{
    private const string Name = "org.freedesktop.login1";
    private const string Root = "/org/freedesktop/login1";

    private ManagerProxy Manager => new(Client, Name, Root);

    [Fact]
    public async Task SessionsAreListedAndTheirPropertiesFollowed()
    {
        await ArrangeAsync("AddSession", "c1", "seat0", 500u, "tester", true);

        (string id, uint user, string userName, string seat, ObjectPath path) = Assert.Single(await Manager.ListSessionsAsync());
        var session = new SessionProxy(Client, Name, path);
        using IDisposable cache = await session.CachePropertiesAsync();

        Assert.Equal(("c1", 500u, "tester", "seat0"), (id, user, userName, seat));
        Assert.Equal((500u, new ObjectPath($"{Root}/user/500")), session.User);
        Assert.False(session.LockedHint);
        await session.SetLockedHintAsync(true);
        Assert.True(session.LockedHint);
        Assert.Equal("yes", await Manager.CanSuspendAsync());
    }

    [Fact]
    public async Task AnInhibitorLastsUntilItsDescriptorIsClosed()
    {
        using (SafeHandle inhibitor = await Manager.InhibitAsync("sleep", "tests", "busy", "delay"))
        {
            // Whatever else held the descriptor must not close it when collected.
            GC.Collect();
            GC.WaitForPendingFinalizers();
            (string what, _, string why, _, _, _) = Assert.Single(await Manager.ListInhibitorsAsync());
            Assert.Equal(("sleep", "busy"), (what, why));
        }

        // The mock announces nothing, and a child that another test is starting can hold the descriptor for a moment.
        using var limit = new CancellationTokenSource(Guard.Limit);
        while ((await Manager.ListInhibitorsAsync(limit.Token)).Length > 0) { }
    }
}
