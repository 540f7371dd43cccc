using DBusGen.Systemd;

namespace DBusGen.Fakes.LogindWire;

/// <summary>The sessions. Signals are sent under its lock, so their order is that of the changes.</summary>
internal sealed class SessionTable(Login login)
{
    public static readonly ObjectPath Root = "/org/freedesktop/login1/session";

    private readonly Lock _gate = new();
    private readonly Dictionary<string, LoginSession> _byId = [];

    public LoginSession[] Copy()
    {
        lock (_gate)
        {
            return [.. _byId.Values];
        }
    }

    public LoginSession Add(LoginSession session)
    {
        LoginSession added = Complete(session);
        lock (_gate)
        {
            if (!_byId.TryAdd(added.Id, added))
            {
                throw new InvalidOperationException($"There is a session '{added.Id}' already.");
            }

            login.AnnounceNew(added);
            return added;
        }
    }

    public void Change(LoginSession session)
    {
        LoginSession next = Complete(session);
        lock (_gate)
        {
            LoginSession last = Require(next.Id);
            if (GetConstantPart(next) != GetConstantPart(last))
            {
                throw new ArgumentException("A session's user, seat and class never change, nor whether it is remote.", nameof(session));
            }

            _byId[next.Id] = next;
            if (next != last)
            {
                login.AnnounceChange(next, new SessionSnapshot(next).ListChangesSince(new SessionSnapshot(last)));
            }
        }
    }

    public void Remove(string id)
    {
        ArgumentNullException.ThrowIfNull(id);
        lock (_gate)
        {
            LoginSession session = Require(id);
            _byId.Remove(id);
            login.AnnounceRemoved(session);
        }
    }

    private static (uint, string, string?, string, bool) GetConstantPart(LoginSession session) =>
        (session.UserId, session.UserName, session.Seat, session.Class, session.IsRemote);

    /// <summary>Fills in what logind would.</summary>
    private static LoginSession Complete(LoginSession session)
    {
        ArgumentNullException.ThrowIfNull(session);
        if (string.IsNullOrEmpty(session.Id) || !session.Id.All(char.IsAsciiLetterOrDigit) || string.IsNullOrEmpty(session.UserName))
        {
            throw new ArgumentException("A session needs a user's name, and an id of letters and digits.", nameof(session));
        }

        string? seat = NullIfEmpty(session.Seat);
        return session with
        {
            Path = Root.AppendEscaped(session.Id),
            Seat = seat,
            Terminal = NullIfEmpty(session.Terminal),
            Type = NullIfEmpty(session.Type) ?? "unspecified",
            Class = NullIfEmpty(session.Class) ?? "user",
            IsActive = session.IsActive || seat is null,
        };
    }

    private static string? NullIfEmpty(string? text) => string.IsNullOrEmpty(text) ? null : text;

    private LoginSession Require(string id) =>
        _byId.GetValueOrDefault(id) ?? throw new InvalidOperationException($"There is no session '{id}'.");
}
