namespace DBusGen.Generator.Emit;

/// <summary>The types that generated code mentions, qualified so that no type of the user's can stand in their way.</summary>
internal static class Known
{
    public const string Connection = "global::DBusGen.DBusConnection";
    public const string Context = "global::DBusGen.DBusCallContext";
    public const string DBusType = "global::DBusGen.DBusType";
    public const string ObjectPath = "global::DBusGen.ObjectPath";
    public const string Proxy = "global::DBusGen.DBusProxyBase";
    public const string Reader = "global::DBusGen.DBusReader";
    public const string Variant = "global::DBusGen.Variant";
    public const string Writer = "global::DBusGen.DBusWriter";

    public const string Services = "global::DBusGen.CompilerServices";
    public const string IncomingCall = $"{Services}.IncomingCall";
    public const string Marshalling = $"{Services}.Marshalling";
    public const string ProxyRuntime = $"{Services}.ProxyRuntime";

    public const string Task = "global::System.Threading.Tasks.Task";
    public const string ValueTask = "global::System.Threading.Tasks.ValueTask";
    public const string Interop = "global::System.Runtime.InteropServices";
}
