namespace DBusGen.Tests.Support;

/// <summary>
/// This suite's bus. The suite runs on dbus-daemon, and again in memory if <c>DBUSGEN_TEST_BUS</c> says so; each with a session bus's
/// limits, and with the system bus's if <c>DBUSGEN_TEST_LIMITS</c> says so.
/// </summary>
internal sealed class SuiteBus(PrivateBus? daemon, InMemoryBus? memory) : IAsyncDisposable
{
    private static readonly bool HasSystemLimits = Environment.GetEnvironmentVariable("DBUSGEN_TEST_LIMITS") == "system";
    private static readonly bool IsInMemory = Environment.GetEnvironmentVariable("DBUSGEN_TEST_BUS") == "memory";

    public string Address => daemon?.Address ?? memory!.Address;

    public static async Task<SuiteBus> StartAsync(bool? systemLimits = null, bool needsDaemon = false) =>
        IsInMemory && !needsDaemon
            ? new(null, new InMemoryBus(new() { SystemBusLimits = systemLimits ?? HasSystemLimits }))
            : new(await PrivateBus.StartAsync(new() { SystemBusLimits = systemLimits ?? HasSystemLimits }), null);

    public Task<DBusConnection> ConnectAsync(DBusConnectionOptions? options = null) =>
        daemon?.ConnectAsync(options) ?? memory!.ConnectAsync(options);

    public void Kill()
    {
        daemon?.Kill();
        memory?.Kill();
    }

    public Task RestartAsync() => daemon?.RestartAsync() ?? memory!.RestartAsync();

    public ValueTask DisposeAsync() => daemon?.DisposeAsync() ?? memory!.DisposeAsync();
}
