namespace DBusGen.ServicePackages;

/// <summary>The standard signal as it is sent, for where the values of one signal belong together, or many objects are followed.</summary>
[DBusInterface("org.freedesktop.DBus.Properties", Generate = DBusGenerate.Proxy)]
internal interface IPropertyChanges
{
    event PropertyChange PropertiesChanged;
}

internal delegate void PropertyChange(string interfaceName, Dictionary<string, Variant> changed, string[] invalidated);
