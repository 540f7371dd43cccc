using DBusGen.SystemTests.Systemd;

namespace DBusGen.Packages.Tests.Systemd;

/// <summary>Habits of elogind, and of systemd 257.</summary>
public sealed class LoginQuirkTests : LoginTest
{
    [Fact]
    public async Task AnAnnouncementThatComesTwiceRunsTheWorkOnce()
    {
        Fake.RepeatsAnnouncements = true;
        var steps = new Inbox<string>();
        using IDisposable guard = await Login.BeforeSleepAsync("Editor", "Saving", _ => NoteAsync("save"), () => NoteAsync("wake"));

        for (int round = 0; round < 3; round++)
        {
            await Fake.SleepAsync().Guarded();
            Fake.Wake();

            Assert.Equal(["save", "wake"], await steps.TakeAsync(2));
        }

        Task NoteAsync(string step) => Task.Run(() => steps.Add(step));
    }

    [Fact]
    public async Task AUsersServiceManagerIsNoLogin()
    {
        Fake.AddSession(new() { Id = "1", UserName = "ada" });
        Fake.AddSession(
            new()
            {
                Id = "2",
                UserName = "ada",
                Class = "manager",
            }
        );
        Fake.AddSession(
            new()
            {
                Id = "3",
                UserName = "root",
                Class = "manager-early",
            }
        );

        Assert.Equal("1", Assert.Single(await Login.ListSessionsAsync()).Id);
    }

    [Fact]
    public async Task AWeakLockIsListedAsSuch()
    {
        using var held = await Login.Proxy.InhibitAsync("sleep", "Player", "Playing", "block-weak");

        Assert.True(Assert.Single(await Login.ListInhibitorsAsync()) is { IsWeak: true, IsDelay: false });
    }

    [Fact]
    public async Task EachAnswerAboutPowerIsTold()
    {
        foreach (PowerAvailability availability in Enum.GetValues<PowerAvailability>())
        {
            Fake.SetAvailability(PowerAction.Hibernate, availability);

            Assert.Equal(availability, await Login.GetAvailabilityAsync(PowerAction.Hibernate));
        }
    }
}
