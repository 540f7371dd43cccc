namespace DBusGen.Systemd.Protocol;

/// <summary>logind: <c>/org/freedesktop/login1</c> of <c>org.freedesktop.login1</c>, on the system bus.</summary>
[DBusInterface("org.freedesktop.login1.Manager", Generate = DBusGenerate.Proxy)]
public interface ILogin
{
    /// <summary>A session has begun: its id and path.</summary>
    event Action<string, ObjectPath> SessionNew;

    /// <summary>A session has ended: its id and path.</summary>
    event Action<string, ObjectPath> SessionRemoved;

    /// <summary>The machine is about to sleep (true), or has woken or failed to sleep (false).</summary>
    event Action<bool> PrepareForSleep;

    /// <summary>The machine is about to shut down (true), or that has failed (false).</summary>
    event Action<bool> PrepareForShutdown;

    /// <summary>How long a delay lock can hold things up, in microseconds.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    ulong InhibitDelayMaxUSec { get; }

    /// <summary>Lists the sessions.</summary>
    Task<(string Id, uint UserId, string UserName, string Seat, ObjectPath Path)[]> ListSessionsAsync(DBusCallContext context = default);

    /// <summary>Gives a session's path. The id <c>auto</c> means the caller's, or else its user's graphical one.</summary>
    Task<ObjectPath> GetSessionAsync(string id, DBusCallContext context = default);

    /// <summary>Takes a lock, which lasts until the handle is closed.</summary>
    Task<SafeHandle> InhibitAsync(string what, string who, string why, string mode, DBusCallContext context = default);

    /// <summary>Lists everybody's locks.</summary>
    Task<(string What, string Who, string Why, string Mode, uint UserId, uint ProcessId)[]> ListInhibitorsAsync(
        DBusCallContext context = default
    );

    /// <summary>Puts the machine to sleep.</summary>
    Task SuspendAsync(bool mayPrompt, DBusCallContext context = default);

    /// <summary>Restarts the machine.</summary>
    Task RebootAsync(bool mayPrompt, DBusCallContext context = default);

    /// <summary>Turns the machine off.</summary>
    Task PowerOffAsync(bool mayPrompt, DBusCallContext context = default);
}

/// <summary>One login.</summary>
[DBusInterface("org.freedesktop.login1.Session", Generate = DBusGenerate.Proxy)]
public interface ISession
{
    /// <summary>The session's screen locker is asked to lock.</summary>
    [DBusMember("Lock")]
    event Action LockRequested;

    /// <summary>The session's screen locker is asked to unlock.</summary>
    [DBusMember("Unlock")]
    event Action UnlockRequested;

    /// <summary>How it is shown, such as <c>tty</c>, <c>x11</c> or <c>wayland</c>.</summary>
    string Type { get; }

    /// <summary>What it is for, such as <c>user</c> or <c>greeter</c>.</summary>
    [DBusMember("Class")]
    string SessionClass { get; }

    /// <summary><c>online</c>, <c>active</c> or <c>closing</c>.</summary>
    string State { get; }

    /// <summary>Whether it is in the foreground.</summary>
    bool Active { get; }

    /// <summary>Whether it came over the network.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    bool Remote { get; }

    /// <summary>Its terminal, or nothing.</summary>
    [DBusMember("TTY")]
    string Terminal { get; }

    /// <summary>Whether the user is away.</summary>
    bool IdleHint { get; }

    /// <summary>Whether the screen is locked.</summary>
    bool LockedHint { get; }

    /// <summary>Asks the session to lock its screen.</summary>
    Task LockAsync(DBusCallContext context = default);

    /// <summary>Ends the session and its processes.</summary>
    Task TerminateAsync(DBusCallContext context = default);
}
