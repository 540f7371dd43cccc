namespace DBusGen.NetworkManager;

/// <summary>NetworkManager answers when a connection begins to go down. It is down when its object has gone.</summary>
internal static class Deactivation
{
    // Scripts that run before a connection goes down may take their time.
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(1);

    public static async Task RunAsync(Attempt attempt, DBusObjectView view, ObjectPath active, Func<DBusCallContext, Task> begin)
    {
        using var changes = attempt.Watch<ActiveProperties>(view, active);
        try
        {
            await attempt.ChangeAsync(begin, Daemon.ControlAction).ConfigureAwait(false);
        }
        catch (NetworkException error) when (error.ErrorName.EndsWith("NotActive", StringComparison.Ordinal))
        {
            return;
        }

        if (
            attempt.Confirm(view, view.Find<ActiveProperties>(active)) is not null
            && !await attempt
                .WaitAsync(changes, change => change is { Kind: DBusObjectChangeKind.Removed, HasServiceLeft: false }, Longest)
                .ConfigureAwait(false)
        )
        {
            throw attempt.Fail(NetworkError.Failed, "it was still going down after a minute");
        }
    }
}
