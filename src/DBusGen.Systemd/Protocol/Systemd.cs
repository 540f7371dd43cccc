namespace DBusGen.Systemd.Protocol;

/// <summary>The service manager: <c>/org/freedesktop/systemd1</c> of <c>org.freedesktop.systemd1</c>.</summary>
/// <remarks>A method that takes a mode, such as <c>replace</c> or <c>fail</c>, queues a job and gives its path at once.</remarks>
[DBusInterface("org.freedesktop.systemd1.Manager", Generate = DBusGenerate.Proxy)]
public interface IManager
{
    /// <summary>A job has ended: its id and path, the unit's name, and the result.</summary>
    event Action<uint, ObjectPath, string, string> JobRemoved;

    /// <summary>A unit was loaded into memory: its name and path.</summary>
    event Action<string, ObjectPath> UnitNew;

    /// <summary>The manager begins (true) or ends (false) reading the unit files again.</summary>
    event Action<bool> Reloading;

    /// <summary>systemd's version, in no fixed format.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Version { get; }

    /// <summary>The state of the whole, such as <c>starting</c>, <c>running</c> or <c>degraded</c>.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    string SystemState { get; }

    /// <summary>Asks for signals, most of which are sent only while some client has asked. It fails the second time.</summary>
    Task SubscribeAsync(DBusCallContext context = default);

    /// <summary>Gives the path of a unit that is in memory.</summary>
    Task<ObjectPath> GetUnitAsync(string name, DBusCallContext context = default);

    /// <summary>Gives the path of any unit, also one without a file. For an alias, it is the path of the real name.</summary>
    Task<ObjectPath> LoadUnitAsync(string name, DBusCallContext context = default);

    /// <summary>Gives the path of a job that has not ended.</summary>
    Task<ObjectPath> GetJobAsync(uint id, DBusCallContext context = default);

    /// <summary>Queues a start.</summary>
    Task<ObjectPath> StartUnitAsync(string name, string mode, DBusCallContext context = default);

    /// <summary>Queues a stop.</summary>
    Task<ObjectPath> StopUnitAsync(string name, string mode, DBusCallContext context = default);

    /// <summary>Queues a stop and a start.</summary>
    Task<ObjectPath> RestartUnitAsync(string name, string mode, DBusCallContext context = default);

    /// <summary>Queues a reload of the program's own configuration.</summary>
    Task<ObjectPath> ReloadUnitAsync(string name, string mode, DBusCallContext context = default);

    /// <summary>Creates a unit, and others that it needs, from properties, and queues its start.</summary>
    Task<ObjectPath> StartTransientUnitAsync(
        string name,
        string mode,
        IEnumerable<(string Name, Variant Value)> properties,
        IEnumerable<(string Name, (string Name, Variant Value)[] Properties)> otherUnits,
        DBusCallContext context = default
    );

    /// <summary>Sends a signal to a unit's <c>main</c> or <c>control</c> process, or to <c>all</c>.</summary>
    Task KillUnitAsync(string name, string whom, int signal, DBusCallContext context = default);

    /// <summary>Makes a failed unit inactive, and clears its count of starts.</summary>
    Task ResetFailedUnitAsync(string name, DBusCallContext context = default);

    /// <summary>Changes a running unit's resource limits, until the next boot or for good.</summary>
    Task SetUnitPropertiesAsync(
        string name,
        bool untilReboot,
        IEnumerable<(string Name, Variant Value)> properties,
        DBusCallContext context = default
    );

    /// <summary>Lists the units in memory that have one of the states and match one of the patterns. An empty list allows all.</summary>
    Task<(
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
    )[]> ListUnitsByPatternsAsync(string[] states, string[] patterns, DBusCallContext context = default);

    /// <summary>Lists the unit files on disk in the same way.</summary>
    Task<(string Path, string State)[]> ListUnitFilesByPatternsAsync(string[] states, string[] patterns, DBusCallContext context = default);

    /// <summary>Gives what <c>systemctl is-enabled</c> prints.</summary>
    Task<string> GetUnitFileStateAsync(string name, DBusCallContext context = default);

    /// <summary>Creates the links that the files' <c>[Install]</c> sections ask for.</summary>
    Task<(bool HasInstallSection, (string Kind, string Link, string Target)[] Changes)> EnableUnitFilesAsync(
        string[] names,
        bool untilReboot,
        bool force,
        DBusCallContext context = default
    );

    /// <summary>Removes those links.</summary>
    Task<(string Kind, string Link, string Target)[]> DisableUnitFilesAsync(
        string[] names,
        bool untilReboot,
        DBusCallContext context = default
    );

    /// <summary>Reads the unit files again, as <c>systemctl daemon-reload</c> does.</summary>
    Task ReloadAsync(DBusCallContext context = default);
}

/// <summary>What units of every type have.</summary>
[DBusInterface("org.freedesktop.systemd1.Unit", Generate = DBusGenerate.Proxy)]
public interface IUnit
{
    /// <summary>The real name, never an alias.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Id { get; }

    /// <summary>The text for people.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    string Description { get; }

    /// <summary>Whether its file could be read.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    string LoadState { get; }

    /// <summary>Whether it runs.</summary>
    string ActiveState { get; }

    /// <summary>The state in the terms of its type.</summary>
    string SubState { get; }

    /// <summary>When either state last changed, in microseconds since boot.</summary>
    ulong StateChangeTimestampMonotonic { get; }

    /// <summary>When it last became active, in microseconds since 1970, or 0.</summary>
    ulong ActiveEnterTimestamp { get; }

    /// <summary>The file that it was read from, or nothing.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    string FragmentPath { get; }
}

/// <summary>What a service has besides.</summary>
[DBusInterface("org.freedesktop.systemd1.Service", Generate = DBusGenerate.Proxy)]
public interface IService
{
    /// <summary>The main process, or 0.</summary>
    [DBusMember("MainPID")]
    uint MainProcessId { get; }

    /// <summary>How the last run ended, such as <c>success</c>, <c>exit-code</c> or <c>oom-kill</c>.</summary>
    string Result { get; }

    /// <summary>The main process's exit code, or the signal that ended it.</summary>
    int ExecMainStatus { get; }

    /// <summary>How often it was restarted automatically.</summary>
    [DBusMember("NRestarts")]
    uint RestartCount { get; }

    /// <summary>The bytes that it uses, or <see cref="ulong.MaxValue"/> if they are not counted.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    ulong MemoryCurrent { get; }
}
