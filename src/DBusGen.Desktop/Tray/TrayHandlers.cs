namespace DBusGen.Desktop;

internal static class TrayHandlers
{
    // A panel waits for the answer before it opens a menu, and takes a call that times out for a refusal.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    /// <summary>Completes when the panel should be answered. A slow handler goes on by itself, and its failure is reported either way.</summary>
    public static async Task WaitBrieflyAsync(DBusConnection connection, Task? handling)
    {
        if (handling is not null)
        {
            await ReportFailureAsync(connection, handling)
                .WaitAsync(LongestWait, connection.TimeProvider)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task ReportFailureAsync(DBusConnection connection, Task handling)
    {
        await handling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (handling.Exception?.InnerException is { } error)
        {
            connection.ReportUnhandledError("A tray icon's handler failed.", error);
        }
    }
}
