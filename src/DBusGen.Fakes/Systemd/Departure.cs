namespace DBusGen.Fakes.SystemdWire;

internal static class Departure
{
    /// <summary>Gives true when a client has left the bus, and false if the token fires or the fake's own connection ends first.</summary>
    public static async Task<bool> WaitAsync(DBusConnection connection, string client, CancellationToken cancellationToken)
    {
        var gone = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            using DBusSubscription watch = await connection
                .WatchNameAsync(client, OnOwnerChanged, null, cancellationToken)
                .ConfigureAwait(false);
            await Task.WhenAny(gone.Task, watch.Completion).WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException or OperationCanceledException)
        {
            // Nobody waits for the answer any longer.
        }

        return gone.Task.IsCompleted;

        void OnOwnerChanged(string? owner)
        {
            if (owner is null && connection.State == DBusConnectionState.Connected)
            {
                gone.TrySetResult();
            }
        }
    }
}
