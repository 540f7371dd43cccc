using Setting = (string Name, DBusGen.Variant Value);

namespace DBusGen.Fakes.SystemdWire;

[DBusInterface("org.freedesktop.systemd1.Manager", Generate = DBusGenerate.Stub)]
internal interface IManager
{
    event Action<string, ObjectPath> UnitNew;

    event Action<string, ObjectPath> UnitRemoved;

    event Action<uint, ObjectPath, string> JobNew;

    event Action<uint, ObjectPath, string, string> JobRemoved;

    event Action<bool> Reloading;

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Version { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    string SystemState { get; }

    void Subscribe(DBusCallContext call);

    void Unsubscribe(DBusCallContext call);

    ObjectPath GetUnit(string name);

    ValueTask<ObjectPath> LoadUnitAsync(string name);

    ObjectPath GetJob(uint id);

    ValueTask<ObjectPath> StartUnitAsync(string name, string mode, DBusCallContext call);

    ValueTask<ObjectPath> StopUnitAsync(string name, string mode, DBusCallContext call);

    ValueTask<ObjectPath> RestartUnitAsync(string name, string mode, DBusCallContext call);

    ValueTask<ObjectPath> TryRestartUnitAsync(string name, string mode, DBusCallContext call);

    ValueTask<ObjectPath> ReloadUnitAsync(string name, string mode, DBusCallContext call);

    ValueTask<ObjectPath> StartTransientUnitAsync(
        string name,
        string mode,
        Setting[] properties,
        (string Name, Setting[] Properties)[] otherUnits,
        DBusCallContext call
    );

    void ResetFailedUnit(string name);

    ListedUnit[] ListUnitsByPatterns(string[] states, string[] patterns);

    (string Path, string State)[] ListUnitFilesByPatterns(string[] states, string[] patterns);

    string GetUnitFileState(string name);

    (bool HasInstallSection, LinkChange[] Changes) EnableUnitFiles(string[] names, bool untilReboot, bool force);

    LinkChange[] DisableUnitFiles(string[] names, bool untilReboot);

    LinkChange[] MaskUnitFiles(string[] names, bool untilReboot, bool force);

    LinkChange[] UnmaskUnitFiles(string[] names, bool untilReboot);

    void Reload();
}

[DBusInterface(UnitSnapshot.UnitInterface, Generate = DBusGenerate.Stub)]
internal interface IUnit
{
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Id { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Description { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string LoadState { get; }

    string ActiveState { get; }

    string SubState { get; }

    ulong StateChangeTimestampMonotonic { get; }

    ulong ActiveEnterTimestamp { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string FragmentPath { get; }
}

[DBusInterface(UnitSnapshot.ServiceInterface, Generate = DBusGenerate.Stub)]
internal interface IService
{
    string Result { get; }

    int ExecMainCode { get; }

    int ExecMainStatus { get; }
}

[DBusInterface("org.freedesktop.systemd1.Timer", Generate = DBusGenerate.Stub)]
internal interface ITimerUnit
{
    ulong NextElapseUSecRealtime { get; }

    ulong NextElapseUSecMonotonic { get; }
}

[DBusStruct]
internal sealed record ListedUnit(
    string Name,
    string Description,
    string LoadState,
    string ActiveState,
    string SubState,
    string Follows,
    ObjectPath Path,
    uint JobId,
    string JobType,
    ObjectPath Job
);

[DBusStruct]
internal sealed record LinkChange(string Kind, string Link, string Target);
