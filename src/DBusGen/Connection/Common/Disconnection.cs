namespace DBusGen;

internal static class Disconnection
{
    /// <summary>The error that callers see once a link is gone.</summary>
    public static DBusException From(Exception cause) =>
        new(
            DBusErrors.Disconnected,
            cause is ObjectDisposedException ? "The connection was disposed." : $"The connection was lost. {cause.Message}",
            cause
        );
}
