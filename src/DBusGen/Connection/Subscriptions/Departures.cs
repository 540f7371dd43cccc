namespace DBusGen;

/// <summary>Tells when a service leaves.</summary>
internal static class Departures
{
    /// <summary>Makes a subscriber that waits for a name to have an owner, and then for it to have another or none.</summary>
    /// <param name="name">The name. Null stands for the other end of the socket.</param>
    /// <param name="isOnBus">False peer-to-peer.</param>
    /// <param name="onLeft">Gets the cause, perhaps more than once. It runs under the registry's lock, so it runs no user code.</param>
    public static Subscriber Follow(string? name, bool isOnBus, Action<Exception> onLeft)
    {
        // A unique name or a peer never comes later, so having no owner already means that it has left.
        bool hasHadOwner = !isOnBus || name is [':', ..];
        string? firstOwner = null;
        return new Subscriber(new DBusMatchRule { Sender = name }) { OwnerChanged = OnOwnerChanged, Ended = OnEnded };

        void OnOwnerChanged(string? owner)
        {
            firstOwner ??= owner;
            hasHadOwner |= owner is not null;
            if (hasHadOwner && (owner is null || owner != firstOwner))
            {
                onLeft(new DBusException(DBusErrors.NameHasNoOwner, $"{name ?? "The peer"} has left."));
            }
        }

        void OnEnded(Exception? cause)
        {
            if (cause is not null)
            {
                onLeft(cause);
            }
        }
    }
}
