using DBusGen.Fakes.LogindWire;
using DBusGen.Systemd;

namespace DBusGen.Fakes;

/// <summary>
/// logind, for code that uses <see cref="LoginManager"/>. A restart keeps sessions and locks, and forgets a sleep or shutdown
/// that has begun.
/// </summary>
public sealed class FakeLogind : FakeService
{
    private readonly Login _login = new();

    private FakeLogind(string address, DBusConnectionOptions? options)
        : base(address, options, "org.freedesktop.login1") { }

    /// <summary>The locks that clients hold, oldest first. Each is a real descriptor, and lasts while any copy of it is open.</summary>
    public IReadOnlyList<Inhibitor> Inhibitors => _login.Locks.Copy();

    /// <inheritdoc cref="Login.RepeatsAnnouncements"/>
    internal bool RepeatsAnnouncements
    {
        set => _login.RepeatsAnnouncements = value;
    }

    /// <summary>Starts a logind that has no sessions.</summary>
    /// <param name="address">The address of the test's bus.</param>
    /// <param name="options">For the fake's own connection. Its <see cref="DBusConnectionOptions.TimeProvider"/> times delay locks.</param>
    public static Task<FakeLogind> StartAsync(string address, DBusConnectionOptions? options = null) =>
        LaunchAsync(new FakeLogind(address, options));

    /// <summary>Logs a user in.</summary>
    /// <returns>The session as clients see it: with its path, a type and a class, and active if it has no seat.</returns>
    /// <exception cref="InvalidOperationException">Its id is taken.</exception>
    public LoginSession AddSession(LoginSession session) => _login.Sessions.Add(session);

    /// <summary>Changes the session of the same id, as in <c>ChangeSession(session with { IsLocked = true })</c>.</summary>
    /// <exception cref="ArgumentException">It differs in what never changes: the user, seat, class or whether it is remote.</exception>
    /// <exception cref="InvalidOperationException">There is no such session.</exception>
    public void ChangeSession(LoginSession session) => _login.Sessions.Change(session);

    /// <summary>Logs a user out.</summary>
    /// <exception cref="InvalidOperationException">There is no such session.</exception>
    public void RemoveSession(string id) => _login.Sessions.Remove(id);

    /// <summary>Sets the answer for an action. At first all are allowed.</summary>
    public void SetAvailability(PowerAction action, PowerAvailability availability) => _login.Availability[action] = availability;

    /// <summary>Waits until <see cref="Inhibitors"/> meets a condition, which it may do already.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed first.</exception>
    public Task WaitForInhibitorsAsync(Func<IReadOnlyList<Inhibitor>, bool> condition, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(condition);
        return _login.Locks.WaitAsync(condition, cancellationToken);
    }

    /// <summary>
    /// Announces sleep, and waits until every delay lock is released or 5 seconds have passed. The machine then sleeps. After
    /// <see cref="Wake"/>, clients first get up to a real second to take their delay locks again.
    /// </summary>
    /// <returns>False if a lock blocks sleep, in which case nothing is announced.</returns>
    /// <exception cref="InvalidOperationException">The fake is stopped or stops meanwhile, or a sleep or shutdown has begun.</exception>
    public Task<bool> SleepAsync() => _login.Transitions.BeginAsync(InhibitorTargets.Sleep, RequireRunning());

    /// <summary>Announces a shutdown, and waits as <see cref="SleepAsync"/> does. The fake stays on the bus.</summary>
    /// <returns>False if a lock blocks shutdown, in which case nothing is announced.</returns>
    /// <exception cref="InvalidOperationException">The fake is stopped or stops meanwhile, or a sleep or shutdown has begun.</exception>
    public Task<bool> ShutDownAsync() => _login.Transitions.BeginAsync(InhibitorTargets.Shutdown, RequireRunning());

    /// <summary>Announces that the machine has woken, or after <see cref="ShutDownAsync"/> that the shutdown has failed.</summary>
    /// <exception cref="InvalidOperationException">The machine is awake, or still waits for a delay lock.</exception>
    public void Wake()
    {
        RequireRunning();
        _login.Transitions.End();
    }

    private protected override void OnStarting(DBusConnection connection) => _login.Attach(connection);

    private protected override void OnStopped() => _login.Detach();

    private protected override void OnDisposed() => _login.Locks.End();
}
