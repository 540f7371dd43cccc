using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The members of the standard interfaces, for both sides.</summary>
internal static class StandardMembers
{
    public static readonly MethodDescriptor Introspect = new(StandardNames.Introspectable, "Introspect", "", "s");
    public static readonly MethodDescriptor Get = new(StandardNames.Properties, "Get", "ss", "v");
    public static readonly MethodDescriptor Set = new(StandardNames.Properties, "Set", "ssv", "");
    public static readonly MethodDescriptor GetAll = new(StandardNames.Properties, "GetAll", "s", "a{sv}");
    public static readonly SignalDescriptor PropertiesChanged = new(StandardNames.Properties, "PropertiesChanged", "sa{sv}as");
    public static readonly MethodDescriptor GetManagedObjects = new(StandardNames.ObjectManager, "GetManagedObjects", "", "a{oa{sa{sv}}}");
    public static readonly SignalDescriptor InterfacesAdded = new(StandardNames.ObjectManager, "InterfacesAdded", "oa{sa{sv}}");
    public static readonly SignalDescriptor InterfacesRemoved = new(StandardNames.ObjectManager, "InterfacesRemoved", "oas");
}
