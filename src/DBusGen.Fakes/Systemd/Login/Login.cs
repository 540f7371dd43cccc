using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using DBusGen.Fakes.SystemdWire;
using DBusGen.Systemd;

namespace DBusGen.Fakes.LogindWire;

/// <summary>logind's object on the bus.</summary>
internal sealed class Login : ILogin
{
    private const string Block = "block";
    private const string WeakBlock = "block-weak";
    private const string Delay = "delay";

    private volatile DBusConnection? _connection;

    public Login()
    {
        Sessions = new SessionTable(this);
        Transitions = new Transitions(this);
    }

    public event Action<string, ObjectPath>? SessionNew;

    public event Action<string, ObjectPath>? SessionRemoved;

    public event Action<bool>? PrepareForSleep;

    public event Action<bool>? PrepareForShutdown;

    public SessionTable Sessions { get; }

    public Transitions Transitions { get; }

    public LockTable Locks { get; } = new();

    public ConcurrentDictionary<PowerAction, PowerAvailability> Availability { get; } = new();

    /// <summary>Whether each announcement is sent twice, as elogind is reported to do.</summary>
    public bool RepeatsAnnouncements { get; set; }

    public ulong InhibitDelayMaxUSec => (ulong)Transitions.LongestDelay.TotalMicroseconds;

    public bool PreparingForSleep => Transitions.UnderWay == InhibitorTargets.Sleep;

    public bool PreparingForShutdown => Transitions.UnderWay == InhibitorTargets.Shutdown;

    public void Attach(DBusConnection connection)
    {
        _connection = connection;
        connection.Export("/org/freedesktop/login1", new LoginStub(this));
        connection.ExportSubtree(SessionTable.Root, ResolveObject, ListObjects);
    }

    public void Detach()
    {
        _connection = null;
        Transitions.Forget();
    }

    public (string Id, uint UserId, string UserName, string Seat, ObjectPath Path)[] ListSessions() =>
        Array.ConvertAll(Sessions.Copy(), session => (session.Id, session.UserId, session.UserName, session.Seat ?? "", session.Path));

    public ObjectPath GetSession(string id) =>
        Array.Find(Sessions.Copy(), session => session.Id == id)?.Path
        ?? throw new DBusException("org.freedesktop.login1.NoSuchSession", $"No session '{id}' known");

    public string CanSuspend() => Describe(PowerAction.Suspend);

    public string CanHibernate() => Describe(PowerAction.Hibernate);

    public string CanHybridSleep() => Describe(PowerAction.HybridSleep);

    public string CanSuspendThenHibernate() => Describe(PowerAction.SuspendThenHibernate);

    public string CanReboot() => Describe(PowerAction.Reboot);

    public string CanPowerOff() => Describe(PowerAction.PowerOff);

    public async Task<SafeHandle> InhibitAsync(string what, string who, string why, string mode, DBusCallContext call)
    {
        (string[] words, InhibitorTargets targets) = LockTargets.Parse(what);
        if (mode is not (Block or WeakBlock or Delay))
        {
            throw new DBusException(DBusErrors.InvalidArgs, $"Invalid mode specification {mode}");
        }

        if (mode == Delay && words.Any(word => word is not ("shutdown" or "sleep")))
        {
            throw new DBusException(DBusErrors.InvalidArgs, "Delay inhibitors only supported for shutdown and sleep");
        }

        DBusCredentials caller = await call.GetCredentialsAsync().ConfigureAwait(false);
        if ((targets & Transitions.UnderWay) != InhibitorTargets.None)
        {
            throw new DBusException(
                "org.freedesktop.login1.OperationInProgress",
                "The operation inhibition has been requested for is already running"
            );
        }

        var inhibitor = new Inhibitor
        {
            What = targets,
            Who = who,
            Why = why,
            IsDelay = mode == Delay,
            IsWeak = mode == WeakBlock,
            UserId = caller.UserId ?? 0,
            ProcessId = caller.ProcessId ?? 0,
        };
        return Locks.Add(inhibitor, string.Join(':', words));
    }

    public (string What, string Who, string Why, string Mode, uint UserId, uint ProcessId)[] ListInhibitors() =>
        Array.ConvertAll(Locks.CopyEntries(), entry =>
        {
            Inhibitor held = entry.Inhibitor;
            return (
                entry.What,
                held.Who,
                held.Why,
                held.IsDelay ? Delay
                : held.IsWeak ? WeakBlock
                : Block,
                held.UserId,
                (uint)held.ProcessId
            );
        });

    public void AnnounceNew(LoginSession session) => SessionNew?.Invoke(session.Id, session.Path);

    public void AnnounceRemoved(LoginSession session) => SessionRemoved?.Invoke(session.Id, session.Path);

    public void AnnounceChange(LoginSession session, Dictionary<string, Variant> changed) =>
        PropertyChanges.Send(_connection, session.Path, SessionSnapshot.Interface, changed);

    public void AnnounceTransition(InhibitorTargets target, bool begins)
    {
        for (int left = RepeatsAnnouncements ? 2 : 1; left > 0; left--)
        {
            (target == InhibitorTargets.Sleep ? PrepareForSleep : PrepareForShutdown)?.Invoke(begins);
        }
    }

    private string Describe(PowerAction action) =>
        Availability.GetValueOrDefault(action, PowerAvailability.Allowed) switch
        {
            PowerAvailability.Allowed => "yes",
            PowerAvailability.NeedsAuthentication => "challenge",
            PowerAvailability.Unsupported => "na",
            _ => "no",
        };

    /// <summary>The name "auto" means the caller's own session, which here is the first.</summary>
    private DBusStubBase[]? ResolveObject(ObjectPath path) =>
        Array.Find(Sessions.Copy(), session => session.Path == path || path.Name == "auto") is { } found
            ? [new SessionStub(new SessionSnapshot(found))]
            : null;

    private string[] ListObjects(ObjectPath path) =>
        path == SessionTable.Root ? Array.ConvertAll(Sessions.Copy(), session => session.Path.Name) : [];
}
