using System.Reflection;
using System.Runtime.CompilerServices;

namespace DBusGen.Interop.Tests.Support;

/// <summary>Keeps the tests, and every program that they start, away from the user's home folder and buses.</summary>
internal static class Isolation
{
    /// <summary>The temporary folder that stands in for the home folder.</summary>
    public static string? Home { get; private set; }

    [ModuleInitializer]
    public static void Apply()
    {
        // As a child of a test, this assembly already has the environment that the test chose.
        if (Assembly.GetEntryAssembly() == typeof(Isolation).Assembly)
        {
            return;
        }

        var home = new TempFolder();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => home.Dispose();
        Environment.SetEnvironmentVariable("HOME", Home = home.Path);
        Environment.SetEnvironmentVariable("DBUS_SESSION_BUS_ADDRESS", $"unix:path={home["no-bus"]}");
        Environment.SetEnvironmentVariable("DBUS_SYSTEM_BUS_ADDRESS", $"unix:path={home["no-bus"]}");
        Environment.SetEnvironmentVariable("DBUS_STARTER_ADDRESS", null);
        Environment.SetEnvironmentVariable("DBUS_STARTER_BUS_TYPE", null);
        Environment.SetEnvironmentVariable("XDG_RUNTIME_DIR", null);
        Environment.SetEnvironmentVariable("LC_ALL", "C.UTF-8");

        // A server that is killed leaves its nonce file behind.
        Environment.SetEnvironmentVariable("TMPDIR", home.Path);
    }
}
