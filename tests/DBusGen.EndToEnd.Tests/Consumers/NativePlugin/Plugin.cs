using System.Runtime.InteropServices;
using DBusGen;

/// <summary>A shared library whose exports have the names of socket calls.</summary>
internal static class Plugin
{
    private static int _shutdowns;

    [UnmanagedCallersOnly(EntryPoint = "shutdown")]
    public static int Shutdown() => ++_shutdowns;

    [UnmanagedCallersOnly(EntryPoint = "use_bus")]
    public static void UseBus() => DBusConnection.ConnectSessionAsync().GetAwaiter().GetResult().Dispose();
}
