using Interfaces = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;

namespace DBusGen.Bluetooth.Protocol;

/// <summary>
/// The standard interface as it is sent. A <see cref="DBusObjectView"/> shows only the latest values, and here each signal counts.
/// </summary>
[DBusInterface("org.freedesktop.DBus.ObjectManager", Generate = DBusGenerate.Proxy)]
internal interface IObjectList
{
    event Action<ObjectPath, Interfaces> InterfacesAdded;

    event Action<ObjectPath, string[]> InterfacesRemoved;

    Task<Dictionary<ObjectPath, Interfaces>> GetManagedObjectsAsync(DBusCallContext context = default);
}
