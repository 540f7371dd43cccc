namespace DBusGen.Interop.Tests.Histories;

internal static class Connections
{
    /// <summary>With no timeouts, any timer that runs belongs to what is being tested.</summary>
    public static DBusConnectionOptions Options { get; } =
        new()
        {
            CallTimeout = Timeout.InfiniteTimeSpan,
            ConnectTimeout = Timeout.InfiniteTimeSpan,
            Reconnect = new() { InitialDelay = TimeSpan.FromMilliseconds(2), MaxDelay = TimeSpan.FromMilliseconds(10) },
        };

    public static Task WhenOnAsync(DBusConnection connection, PrivateBus bus) =>
        Eventually.HoldsAsync(() =>
        {
            bool isOnBus = bus.Address.Contains(connection.ServerGuid, StringComparison.Ordinal);
            return Task.FromResult(isOnBus && connection.State == DBusConnectionState.Connected ? null : "A connection did not come back.");
        });

    /// <summary>For a call that a restart or an unexport may cut off.</summary>
    public static async Task IgnoreFailureAsync(Task call)
    {
        try
        {
            await call;
        }
        catch (DBusException) { }
    }
}
