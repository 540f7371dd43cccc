namespace DBusGen;

/// <summary>Tells when a service leaves.</summary>
internal static class Departures
{
    /// <summary>Makes a subscriber that waits for a name to have an owner, and then for it to have another or none.</summary>
    /// <inheritdoc cref="Await" path="/param"/>
    public static Subscriber Follow(string? name, bool isOnBus, Action<Exception> onLeft)
    {
        return new Subscriber(new DBusMatchRule { Sender = name }) { OwnerChanged = Await(name, isOnBus, onLeft), Ended = OnEnded };

        void OnEnded(Exception? cause)
        {
            if (cause is not null)
            {
                onLeft(cause);
            }
        }
    }

    /// <summary>Makes what is to get each owner of a name, beginning with the present one.</summary>
    /// <param name="name">The name. Null stands for the other end of the socket.</param>
    /// <param name="isOnBus">False peer-to-peer.</param>
    /// <param name="onLeft">Gets the cause, perhaps more than once. It runs under the registry's lock, so it runs no user code.</param>
    public static Action<string?> Await(string? name, bool isOnBus, Action<Exception> onLeft)
    {
        // A unique name or a peer never comes later, so having no owner already means that it has left.
        bool hasHadOwner = !isOnBus || name is [':', ..];
        string? firstOwner = null;
        return owner =>
        {
            firstOwner ??= owner;
            hasHadOwner |= owner is not null;
            if (hasHadOwner && (owner is null || owner != firstOwner))
            {
                onLeft(Describe(name));
            }
        };
    }

    public static DBusException Describe(string? name) => new(DBusErrors.NameHasNoOwner, $"{name ?? "The peer"} has left.");
}
