using System.Collections.Concurrent;

namespace DBusGen.SystemTests.Systemd;

/// <summary>Drives the fake, as its namesake in DBusGen.System.Tests does the real logind.</summary>
public abstract class LoginTest : MemoryTest
{
    private const string SessionId = "1";

    private readonly ConcurrentQueue<string> _log = new();

    protected LoginManager Login => new(Bus);

    protected FakeLogind Fake { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        Fake = OwnAsync(await FakeLogind.StartAsync(Memory.Address, FakeOptions));
        await base.InitializeAsync();
    }

    protected Task LogAsync(string line) => Task.Run(() => _log.Enqueue(line + "\n"));

    protected Task<string> ReadLogAsync() => Task.FromResult(string.Concat(_log));

    protected Task<bool> IsHeldAsync(string who, string mode) =>
        Task.FromResult(Fake.Inhibitors.Any(held => held.Who == who && held.IsDelay == (mode == "delay")));

    protected void LetTimePass(TimeSpan time) => Clock.Advance(time);

    protected Task BeginSleepAsync() => ComeBackInBackground(Fake.SleepAsync(), "slept");

    protected Task BeginShutdownAsync() => ComeBackInBackground(Fake.ShutDownAsync(), "halted");

    protected Task RestartLogindAsync() => Fake.RestartAsync();

    protected Task LockScreenAsync(LoginSession session) => Task.Run(() => Fake.ChangeSession(session with { IsLocked = true }));

    protected Task<(string Id, uint UserId)> LogInAsync(string user)
    {
        LoginSession session = Fake.AddSession(
            new LoginSession
            {
                Id = SessionId,
                UserName = user,
                UserId = 1000,
            }
        );
        return Task.FromResult((session.Id, session.UserId));
    }

    protected Task LogOutAsync() => Task.Run(() => Fake.RemoveSession(SessionId));

    /// <summary>The machine of the other project too leaves only a mark, and is back at once.</summary>
    private Task ComeBackInBackground(Task<bool> transition, string mark)
    {
        _ = ComeBackAsync();
        return Task.CompletedTask;

        async Task ComeBackAsync()
        {
            try
            {
                Assert.True(await transition);
                await LogAsync(mark);
                Fake.Wake();
            }
            catch (Exception error)
            {
                Reported.Add(error);
            }
        }
    }
}
