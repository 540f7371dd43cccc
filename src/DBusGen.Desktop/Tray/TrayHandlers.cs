using System.Diagnostics.CodeAnalysis;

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

    /// <summary>Puts an exception from before the handler's first await into its task too.</summary>
    public static async Task StartAsync(Func<Task?> handler) => await (handler() ?? Task.CompletedTask).ConfigureAwait(false);

    [SuppressMessage("Design", "CA1031", Justification = "It is the user's exception, and nobody awaits it.")]
    private static async Task ReportFailureAsync(DBusConnection connection, Task handling)
    {
        try
        {
            await handling.ConfigureAwait(false);
        }
        catch (Exception error)
        {
            connection.ReportUnhandledError("A tray icon's handler failed.", error);
        }
    }
}
