namespace DBusGen.ServicePackages;

/// <summary>Sorts errors by what they mean, since services and buses have several names for each.</summary>
internal static class ServiceErrors
{
    /// <summary>The service is not there, or left during the call. A timeout says neither.</summary>
    public static bool MeansNoService(this DBusException error) =>
        error.ErrorName is DBusErrors.ServiceUnknown or DBusErrors.NameHasNoOwner || error.NoReplyReason == DBusNoReplyReason.ServiceLeft;

    /// <summary>The service lacks the object, interface or method. GDBus answers <c>UnknownMethod</c> for all three.</summary>
    public static bool MeansNoMember(this DBusException error) =>
        error.ErrorName is DBusErrors.UnknownObject or DBusErrors.UnknownInterface or DBusErrors.UnknownMethod;

    /// <summary>For a task that nobody has to await. Its failure would otherwise reach the program as an unobserved exception.</summary>
    public static void IgnoreIfUnobserved(this Task task) =>
        task.ContinueWith(
            static failed => failed.Exception,
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnFaulted,
            TaskScheduler.Default
        );

    /// <summary>Reads what only adds detail to a result or an error, and so must not replace that with a failure of its own.</summary>
    public static async Task<T?> ReadOrDefaultAsync<T>(Func<Task<T>> read)
    {
        try
        {
            return await read().ConfigureAwait(false);
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            return default;
        }
    }

    /// <summary>
    /// Makes a call that gives something back. If that fails, the thing has already gone with its service or our connection.
    /// </summary>
    public static async Task CleanUpAsync(Func<Task> call)
    {
        try
        {
            await call().ConfigureAwait(false);
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            // There is nothing left to clean up, and an exception here would hide the one that led to the cleanup.
        }
    }
}
