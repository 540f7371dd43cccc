using DBusGen.Systemd;

namespace DBusGen.Docs;

internal static class SupervisionSnippets
{
    public static async Task FailuresAsync(SystemdManager systemd)
    {
        // begin-snippet: systemd-failures
        await foreach (UnitFailure failure in systemd.WatchFailuresAsync())
        {
            Console.WriteLine($"{failure.Unit}: {failure.Reason} {failure.ExitCode ?? failure.Signal} in {failure.Step}");
        }
        // end-snippet
    }

    public static async Task TimerAsync(SystemdManager systemd, TransientService backup)
    {
        // begin-snippet: systemd-timer
        string timer = await systemd.ScheduleAsync(backup, new() { Calendar = "Mon..Fri 03:00" });
        DateTimeOffset? next = await systemd.GetNextRunAsync(timer);
        // end-snippet
    }
}
