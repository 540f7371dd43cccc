namespace DBusGen.Desktop;

/// <summary>Starts a watch whose first load throws a refusal to the caller, but outlasts the lack of an answer.</summary>
internal static class WatchStart
{
    /// <summary>Gives null if the connection is disposed meanwhile, which ends a stream quietly.</summary>
    /// <param name="connection">The watch's connection.</param>
    /// <param name="start">Starts the watch with these options. If it fails, it leaves nothing behind.</param>
    public static async Task<DBusSubscription<T>?> TryAsync<T>(
        DBusConnection connection,
        Func<DBusSubscriptionOptions, Task<DBusSubscription<T>?>> start
    )
    {
        bool wasOpen = connection.State != DBusConnectionState.Closed;
        try
        {
            return await StartOrLoadLaterAsync(start).ConfigureAwait(false);
        }
        catch (ObjectDisposedException) when (wasOpen)
        {
            return null;
        }
    }

    private static async Task<DBusSubscription<T>?> StartOrLoadLaterAsync<T>(
        Func<DBusSubscriptionOptions, Task<DBusSubscription<T>?>> start
    )
    {
        try
        {
            return await start(CommonOptions.LoadedAtStart).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName is DBusErrors.NoReply or DBusErrors.Disconnected)
        {
            // This one loads in the background, with no timeout. On a closed connection, its exception tells disposal from loss.
            return await start(new DBusSubscriptionOptions()).ConfigureAwait(false);
        }
    }
}
