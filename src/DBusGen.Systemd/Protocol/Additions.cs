namespace DBusGen.Systemd.Protocol;

// Members that only the helpers need. They stay out of the public interfaces, which users implement.

[DBusInterface("org.freedesktop.systemd1.Manager", Generate = DBusGenerate.Proxy)]
internal interface IUnitControl
{
    event Action<string, ObjectPath> UnitRemoved;

    ulong? UserspaceTimestampMonotonic { get; }

    Task<ObjectPath> TryRestartUnitAsync(string name, string mode, DBusCallContext context);

    Task<(string Kind, string Link, string Target)[]> MaskUnitFilesAsync(
        string[] names,
        bool untilReboot,
        bool force,
        DBusCallContext context
    );

    Task<(string Kind, string Link, string Target)[]> UnmaskUnitFilesAsync(string[] names, bool untilReboot, DBusCallContext context);
}

[DBusInterface("org.freedesktop.systemd1.Service", Generate = DBusGenerate.Proxy)]
internal interface IServiceRun
{
    string Result { get; }

    int ExecMainCode { get; }

    int ExecMainStatus { get; }

    ulong ExecMainExitTimestampMonotonic { get; }

    (int[] ExitCodes, int[] Signals) SuccessExitStatus { get; }

    CommandRun[] ExecCondition { get; }

    CommandRun[] ExecStartPre { get; }

    CommandRun[] ExecStart { get; }

    CommandRun[] ExecStartPost { get; }

    CommandRun[] ExecStop { get; }

    CommandRun[] ExecStopPost { get; }
}

[DBusInterface("org.freedesktop.systemd1.Timer", Generate = DBusGenerate.Proxy)]
internal interface ITimerUnit
{
    ulong NextElapseUSecRealtime { get; }

    ulong NextElapseUSecMonotonic { get; }
}

[DBusInterface("org.freedesktop.login1.Manager", Generate = DBusGenerate.Proxy)]
internal interface IPowerChecks
{
    Task<string> CanSuspendAsync(DBusCallContext context);

    Task<string> CanHibernateAsync(DBusCallContext context);

    Task<string> CanHybridSleepAsync(DBusCallContext context);

    Task<string> CanSuspendThenHibernateAsync(DBusCallContext context);

    Task<string> CanRebootAsync(DBusCallContext context);

    Task<string> CanPowerOffAsync(DBusCallContext context);
}

/// <summary>One of a service's commands, with its last run. <c>Code</c> and <c>Status</c> are those of waitid(2).</summary>
[DBusStruct]
internal sealed record CommandRun(
    string Program,
    string[] Words,
    bool IgnoresFailure,
    ulong StartedAt,
    ulong StartedAtMonotonic,
    ulong EndedAt,
    ulong EndedAtMonotonic,
    uint ProcessId,
    int Code,
    int Status
);
