using DBusGen.Fakes;
using DBusGen.Testing;

namespace DBusGen.SystemTests.Systemd;

/// <summary>Compares the introspection of the fakes with that of the daemons. It also shows that they run as native code.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class FakeDeclarationTests : LoginTest
{
    [Fact]
    public async Task SystemdLogindAndPolkitHaveAllThatTheirFakesServe()
    {
        InMemoryBus memory = OwnAsync(new InMemoryBus());
        OwnAsync(await FakeSystemd.StartAsync(memory.Address));
        OwnAsync(await FakePolkit.StartAsync(memory.Address));
        FakeLogind logind = OwnAsync(await FakeLogind.StartAsync(memory.Address));
        DBusConnection besideFakes = await memory.ConnectAsync();
        (string id, _) = await LogInAsync("insider");
        LoginSession session = logind.AddSession(new LoginSession { Id = id, UserName = "insider" });
        (string Service, ObjectPath Path)[] objects =
        [
            ("org.freedesktop.systemd1", "/org/freedesktop/systemd1"),
            ("org.freedesktop.systemd1", SystemdManager.GetUnitPath("systemd-logind")),
            ("org.freedesktop.login1", "/org/freedesktop/login1"),
            ("org.freedesktop.login1", session.Path),
            ("org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority"),
        ];

        List<string> misfits = [];
        foreach ((string service, ObjectPath path) in objects)
        {
            var ours = await Declarations.IntrospectAsync(besideFakes, service, path);
            var theirs = await Declarations.IntrospectAsync(Bus, service, path);
            Assert.NotEmpty(ours);
            misfits.AddRange(ours.SelectMany(served => Declarations.FindMisfits(served, theirs)));
        }

        await LogOutAsync();
        AssertLines("", misfits);
    }
}
