namespace DBusGen.Tests.Support;

/// <summary>Starts this suite's buses. The suite runs twice: with a session bus's limits, and with the system bus's.</summary>
internal static class Buses
{
    private static readonly bool HasSystemLimits = Environment.GetEnvironmentVariable("DBUSGEN_TEST_LIMITS") == "system";

    public static Task<PrivateBus> StartAsync(bool needsSystemLimits = false) =>
        PrivateBus.StartAsync(new() { SystemBusLimits = needsSystemLimits || HasSystemLimits });
}
