namespace DBusGen.Fakes.DesktopShared;

internal static class Signals
{
    /// <summary>Sends a signal, unless the fake is stopped. What a process has not sent when it ends is lost too.</summary>
    public static void SendIfOpen(this DBusConnection? connection, DBusMessage signal)
    {
        try
        {
            connection?.Send(signal);
        }
        catch (Exception error) when (MeansClosed(error))
        {
            // The fake or its bus has gone meanwhile.
        }
    }

    public static bool MeansClosed(Exception error) =>
        error is ObjectDisposedException or DBusException { ErrorName: DBusErrors.Disconnected };
}
