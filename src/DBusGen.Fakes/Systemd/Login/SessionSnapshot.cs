using DBusGen.Systemd;

namespace DBusGen.Fakes.LogindWire;

/// <summary>A session's properties at one moment.</summary>
internal sealed class SessionSnapshot(LoginSession session) : ISession
{
    public const string Interface = "org.freedesktop.login1.Session";

    public string Id => session.Id;

    public (uint Id, ObjectPath Path) User => (session.UserId, $"/org/freedesktop/login1/user/_{session.UserId}");

    public string Name => session.UserName;

    public (string Id, ObjectPath Path) Seat =>
        session.Seat is { } seat ? (seat, new ObjectPath("/org/freedesktop/login1/seat").AppendEscaped(seat)) : ("", ObjectPath.Root);

    public string Class => session.Class;

    public bool Remote => session.IsRemote;

    public string TTY => session.Terminal ?? "";

    public string Type => session.Type;

    public string State => session.IsActive ? "active" : "online";

    public bool Active => session.IsActive;

    public bool IdleHint => session.IsIdle;

    public bool LockedHint => session.IsLocked;

    public Dictionary<string, Variant> ListChangesSince(SessionSnapshot earlier) =>
        ListVariable().Except(earlier.ListVariable()).ToDictionary();

    private Dictionary<string, Variant> ListVariable() =>
        new()
        {
            [nameof(TTY)] = TTY,
            [nameof(Type)] = Type,
            [nameof(State)] = State,
            [nameof(Active)] = Active,
            [nameof(IdleHint)] = IdleHint,
            [nameof(LockedHint)] = LockedHint,
        };
}
