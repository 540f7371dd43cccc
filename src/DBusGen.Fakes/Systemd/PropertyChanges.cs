using DBusGen.Fakes.DesktopShared;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>Announces the changes of objects that are resolved for each call, and so have no export to do it.</summary>
internal static class PropertyChanges
{
    public static void Send(DBusConnection? connection, ObjectPath path, string interfaceName, Dictionary<string, Variant> changed)
    {
        Variant values = Variant.Create(changed);
        Variant invalidated = Array.Empty<string>();
        connection.SendIfOpen(
            DBusMessage.CreateSignal(path, "org.freedesktop.DBus.Properties", "PropertiesChanged", interfaceName, values, invalidated)
        );
    }
}
