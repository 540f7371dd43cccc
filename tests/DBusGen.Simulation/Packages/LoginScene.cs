using System.Runtime.CompilerServices;
using System.Threading.Channels;
using DBusGen.Fakes;
using DBusGen.Systemd;

namespace DBusGen.Simulation;

internal sealed class LoginScene : FakeScene<FakeLogind>
{
    private readonly LoginManager _login;
    private LoginSession _session;

    public LoginScene(World world, DBusConnection client)
        : base(world, "org.freedesktop.login1", FakeLogind.StartAsync)
    {
        _login = new LoginManager(client);
        _session = LogIn();
        Watches.Add(new("watch of sessions", token => _login.WatchSessionsAsync(token).Select(ReadVersion), () => Version));
        Watches.Add(new("work before sleep", PrepareForSleepAsync, () => Version) { GivesEvents = true });
    }

    /// <summary>A session is locked and then replaced, in turn.</summary>
    protected override void ShowVersion()
    {
        if (Version % 2 == 1)
        {
            Fake.ChangeSession(_session with { IsLocked = true });
            return;
        }

        Fake.RemoveSession(_session.Id);
        _session = LogIn();
    }

    protected override void CauseEvents()
    {
        World.Await(Fake.SleepAsync(), "Going to sleep");
        Fake.Wake();
    }

    private static int ReadVersion(IReadOnlyList<LoginSession> sessions) =>
        sessions is [var session] ? (int)session.UserId + (session.IsLocked ? 1 : 0) : -sessions.Count;

    private LoginSession LogIn() =>
        Fake.AddSession(
            new()
            {
                Id = $"c{Version}",
                UserId = (uint)Version,
                UserName = "user",
            }
        );

    private async IAsyncEnumerable<int> PrepareForSleepAsync([EnumeratorCancellation] CancellationToken token)
    {
        var runs = Channel.CreateUnbounded<int>();
        using IDisposable delay = await _login.BeforeSleepAsync("test", "saving", SaveAsync, cancellationToken: token);
        await foreach (int version in runs.Reader.ReadAllAsync(token))
        {
            yield return version;
        }

        async Task SaveAsync(CancellationToken deadline) => await runs.Writer.WriteAsync(Version, deadline);
    }
}
