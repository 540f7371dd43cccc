namespace DBusGen.Tool.Objects;

/// <summary>Sends a message that has no reply, from a program that is about to end.</summary>
internal static class Delivery
{
    /// <summary>A bus may drop what it has not yet read from a sender that leaves. Its answer to a later call shows that it has.</summary>
    public static async Task SendAsync(DBusConnection connection, DBusMessage message, CancellationToken cancellationToken)
    {
        await connection.SendAsync(message, cancellationToken);
        await (
            connection.UniqueName is null
                ? connection.FlushAsync(cancellationToken)
                : new DBusDaemonProxy(connection).GetIdAsync(cancellationToken)
        );
    }
}
