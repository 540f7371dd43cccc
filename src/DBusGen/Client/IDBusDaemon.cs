using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// The bus's own interface, <c>org.freedesktop.DBus</c>, for use through <see cref="DBusDaemonProxy"/>.
/// Requesting names and adding match rules is left to <see cref="DBusConnection"/>, which must know of them to restore them.
/// </summary>
[DBusInterface(StandardNames.Bus, Generate = DBusGenerate.Proxy)]
[SuppressMessage(
    "Naming",
    "CA1716:Identifiers should not match keywords",
    Justification = "The context is named call throughout, as in bindings from XML."
)]
public interface IDBusDaemon
{
    /// <summary>A name has a new owner.</summary>
    event DBusNameOwnerChanged NameOwnerChanged;

    /// <summary>The set of services that can be activated has changed.</summary>
    event Action ActivatableServicesChanged;

    /// <summary>The optional features that the bus has.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string[] Features { get; }

    /// <summary>The optional interfaces of the bus's object.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string[] Interfaces { get; }

    /// <summary>Lists the unique and well-known names that have an owner.</summary>
    Task<string[]> ListNamesAsync(DBusCallContext call = default);

    /// <summary>Lists the names whose services the bus can start.</summary>
    Task<string[]> ListActivatableNamesAsync(DBusCallContext call = default);

    /// <summary>Lists a name's owner and those who wait for it.</summary>
    Task<string[]> ListQueuedOwnersAsync(string name, DBusCallContext call = default);

    /// <summary>Whether a name has an owner.</summary>
    Task<bool> NameHasOwnerAsync(string name, DBusCallContext call = default);

    /// <summary>Gets the unique name of a name's owner.</summary>
    Task<string> GetNameOwnerAsync(string name, DBusCallContext call = default);

    /// <summary>Gets the user id behind a name.</summary>
    Task<uint> GetConnectionUnixUserAsync(string name, DBusCallContext call = default);

    /// <summary>Gets the process id behind a name.</summary>
    [DBusMember("GetConnectionUnixProcessID")]
    Task<uint> GetConnectionUnixProcessIdAsync(string name, DBusCallContext call = default);

    /// <summary>Gets all that the bus knows about who is behind a name.</summary>
    Task<Dictionary<string, Variant>> GetConnectionCredentialsAsync(string name, DBusCallContext call = default);

    /// <summary>Gets the SELinux context behind a name.</summary>
    Task<byte[]> GetConnectionSELinuxSecurityContextAsync(string name, DBusCallContext call = default);

    /// <summary>Gets the Solaris audit data behind a name.</summary>
    Task<byte[]> GetAdtAuditSessionDataAsync(string name, DBusCallContext call = default);

    /// <summary>Gets the bus's id.</summary>
    Task<string> GetIdAsync(DBusCallContext call = default);

    /// <summary>Adds to the environment of the services that the bus starts from now on.</summary>
    Task UpdateActivationEnvironmentAsync(IReadOnlyDictionary<string, string> environment, DBusCallContext call = default);

    /// <summary>Makes the bus read its configuration again.</summary>
    Task ReloadConfigAsync(DBusCallContext call = default);
}
