namespace DBusGen;

/// <summary>
/// What a subscription does when its queue is full. Each loss is counted and reported to <see cref="DBusConnection.UnhandledError"/>.
/// </summary>
public enum DBusOverflow
{
    /// <summary>Delivers what is queued, then ends with <c>LimitsExceeded</c>.</summary>
    Fail,

    /// <summary>Drops the oldest item.</summary>
    DropOldest,

    /// <summary>Drops the new item.</summary>
    DropNewest,

    /// <summary>
    /// Stops reading from the connection until there is room, which also holds up incoming calls and other subscriptions.
    /// While a reply is awaited, reading goes on and the queue grows, up to <see cref="DBusConnectionOptions.MaxQueuedBytes"/>, where it
    /// fails.
    /// </summary>
    Wait,
}
