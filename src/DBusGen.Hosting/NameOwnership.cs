namespace DBusGen.Hosting;

internal static class NameOwnership
{
    /// <summary>Asks the bus whether a name is this connection's now.</summary>
    public static async Task<bool> OwnsAsync(this DBusConnection connection, string name, CancellationToken cancellationToken)
    {
        // An answer from a later connection, which may not have its names back yet, says nothing about this one.
        string? self = connection.UniqueName;
        string? owner = null;
        try
        {
            owner = await new DBusDaemonProxy(connection).GetNameOwnerAsync(name, cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner) { }

        return connection.State == DBusConnectionState.Connected && self == connection.UniqueName
            ? owner == self
            : throw new DBusException(DBusErrors.Disconnected, "The connection was lost.");
    }
}
