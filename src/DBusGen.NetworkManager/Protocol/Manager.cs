namespace DBusGen.NetworkManager.Protocol;

/// <summary>The daemon: <c>/org/freedesktop/NetworkManager</c> of <c>org.freedesktop.NetworkManager</c>.</summary>
/// <remarks>Its object manager is at <c>/org/freedesktop</c>. The path <c>/</c> stands for none.</remarks>
[DBusInterface("org.freedesktop.NetworkManager", Generate = DBusGenerate.Proxy)]
public interface INetworkManager
{
    /// <summary>Its version.</summary>
    string Version { get; }

    /// <summary>A <see cref="NetworkingState"/>.</summary>
    uint State { get; }

    /// <summary>A <see cref="NetworkManager.Connectivity"/>.</summary>
    uint Connectivity { get; }

    /// <summary>The switch for all Wi-Fi radios.</summary>
    bool WirelessEnabled { get; set; }

    /// <summary>False while a hardware switch blocks Wi-Fi.</summary>
    bool WirelessHardwareEnabled { get; }

    /// <summary>The active connection that has the default route.</summary>
    ObjectPath PrimaryConnection { get; }

    /// <summary>Begins to activate a profile, and gives the active connection.</summary>
    Task<ObjectPath> ActivateConnectionAsync(
        ObjectPath profile,
        ObjectPath device,
        ObjectPath accessPoint,
        DBusCallContext context = default
    );

    /// <summary>Completes and adds a profile, and begins to activate it. It needs version 1.16.</summary>
    Task<(ObjectPath Profile, ObjectPath Active, Dictionary<string, Variant> Result)> AddAndActivateConnection2Async(
        Dictionary<string, Dictionary<string, Variant>> settings,
        ObjectPath device,
        ObjectPath accessPoint,
        Dictionary<string, Variant> options,
        DBusCallContext context = default
    );

    /// <summary>Begins to end an active connection.</summary>
    Task DeactivateConnectionAsync(ObjectPath active, DBusCallContext context = default);

    /// <summary>Gives <c>yes</c>, <c>no</c> or <c>auth</c> for each polkit action.</summary>
    Task<Dictionary<string, string>> GetPermissionsAsync(DBusCallContext context = default);

    /// <summary>Tests the way to the internet now, and gives a <see cref="NetworkManager.Connectivity"/>.</summary>
    Task<uint> CheckConnectivityAsync(DBusCallContext context = default);

    /// <summary>Remembers the state of some devices, or with none of all, and returns to it after so many seconds.</summary>
    Task<ObjectPath> CheckpointCreateAsync(ObjectPath[] devices, uint seconds, uint flags, DBusCallContext context = default);

    /// <summary>Forgets a checkpoint, which keeps the changes.</summary>
    Task CheckpointDestroyAsync(ObjectPath checkpoint, DBusCallContext context = default);

    /// <summary>Returns to a checkpoint now, and gives a result for each device's path, of which 0 is success.</summary>
    Task<Dictionary<string, uint>> CheckpointRollbackAsync(ObjectPath checkpoint, DBusCallContext context = default);
}

/// <summary>A profile that is in use, or on its way up or down.</summary>
[DBusInterface("org.freedesktop.NetworkManager.Connection.Active", Generate = DBusGenerate.Proxy)]
public interface IActiveConnection
{
    /// <summary>The new state, and a reason that says little. The device's signal has the real one.</summary>
    event Action<uint, uint> StateChanged;

    /// <summary>Its profile.</summary>
    [DBusMember("Connection")]
    ObjectPath Profile { get; }

    /// <summary>The profile's name.</summary>
    [DBusMember("Id")]
    string ProfileName { get; }

    /// <summary>The profile's id.</summary>
    string Uuid { get; }

    /// <summary>1 while it comes up, 2 when it is up, 3 while it goes down, and 4 when it is down.</summary>
    uint State { get; }

    /// <summary>The devices that it uses.</summary>
    ObjectPath[] Devices { get; }
}

/// <summary>A saved profile.</summary>
[DBusInterface("org.freedesktop.NetworkManager.Settings.Connection", Generate = DBusGenerate.Proxy)]
public interface IProfile
{
    /// <summary>1 if it is not on disk, 2 if NetworkManager made it up, and 4 if it goes when it is no longer active.</summary>
    uint Flags { get; }

    /// <summary>Gives its settings, without secrets.</summary>
    Task<Dictionary<string, Dictionary<string, Variant>>> GetSettingsAsync(DBusCallContext context = default);

    /// <summary>Gives the secrets of one section.</summary>
    Task<Dictionary<string, Dictionary<string, Variant>>> GetSecretsAsync(string section, DBusCallContext context = default);

    /// <summary>Replaces its settings, unless none are given. Flag 1 saves it to disk, and 2 keeps the change in memory.</summary>
    Task<Dictionary<string, Variant>> Update2Async(
        Dictionary<string, Dictionary<string, Variant>> settings,
        uint flags,
        Dictionary<string, Variant> options,
        DBusCallContext context = default
    );

    /// <summary>Deletes it, which also deactivates it.</summary>
    Task DeleteAsync(DBusCallContext context = default);
}
