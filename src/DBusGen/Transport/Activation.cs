using System.Globalization;

namespace DBusGen;

/// <summary>Finds out which kind of bus started this process.</summary>
internal static class Activation
{
    public const string SessionBus = "session";
    public const string SystemBus = "system";

    /// <summary>
    /// Null if that cannot be known. dbus-daemon says it in a variable. dbus-broker leaves the starting to systemd, whose system manager
    /// serves the system bus, and whose user managers serve the session buses.
    /// </summary>
    public static string? BusType
    {
        get
        {
            if (DBusAddress.Variable("DBUS_STARTER_BUS_TYPE") is { } stated)
            {
                return stated;
            }

            if (DBusAddress.Variable("DBUS_STARTER_ADDRESS") is not null || !IsSystemdService())
            {
                return null;
            }

            return Number("MANAGERPID") is null or 1 ? SystemBus : SessionBus;
        }
    }

    /// <summary>
    /// Every program that a service starts inherits its variables, as in a terminal, so they count only in the service's own process.
    /// </summary>
    private static bool IsSystemdService()
    {
        if (!OperatingSystem.IsLinux() || DBusAddress.Variable("INVOCATION_ID") is null)
        {
            return false;
        }

        // Before version 248, systemd did not name the process.
        return Number("SYSTEMD_EXEC_PID") is { } service
            ? service == Environment.ProcessId
            : Libc.GetParentProcessId() == (Number("MANAGERPID") ?? 1);
    }

    private static int? Number(string variable) =>
        int.TryParse(DBusAddress.Variable(variable), NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
