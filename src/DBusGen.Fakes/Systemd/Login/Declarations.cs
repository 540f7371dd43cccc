using System.Runtime.InteropServices;

namespace DBusGen.Fakes.LogindWire;

[DBusInterface("org.freedesktop.login1.Manager", Generate = DBusGenerate.Stub)]
internal interface ILogin
{
    event Action<string, ObjectPath> SessionNew;

    event Action<string, ObjectPath> SessionRemoved;

    event Action<bool> PrepareForSleep;

    event Action<bool> PrepareForShutdown;

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    ulong InhibitDelayMaxUSec { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    bool PreparingForSleep { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    bool PreparingForShutdown { get; }

    (string Id, uint UserId, string UserName, string Seat, ObjectPath Path)[] ListSessions();

    ObjectPath GetSession(string id);

    string CanSuspend();

    string CanHibernate();

    string CanHybridSleep();

    string CanSuspendThenHibernate();

    string CanReboot();

    string CanPowerOff();

    Task<SafeHandle> InhibitAsync(string what, string who, string why, string mode, DBusCallContext call);

    (string What, string Who, string Why, string Mode, uint UserId, uint ProcessId)[] ListInhibitors();
}

[DBusInterface(SessionSnapshot.Interface, Generate = DBusGenerate.Stub)]
internal interface ISession
{
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Id { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    (uint Id, ObjectPath Path) User { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Name { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    (string Id, ObjectPath Path) Seat { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Class { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    bool Remote { get; }

    string TTY { get; }

    string Type { get; }

    string State { get; }

    bool Active { get; }

    bool IdleHint { get; }

    bool LockedHint { get; }
}
