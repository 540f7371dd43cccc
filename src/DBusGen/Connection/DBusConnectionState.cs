namespace DBusGen;

/// <summary>Where a connection stands.</summary>
public enum DBusConnectionState
{
    /// <summary>Messages flow. After reconnecting, names and subscriptions are back.</summary>
    Connected,

    /// <summary>The connection was lost and is being restored; until a new one stands, calls fail at once.</summary>
    Reconnecting,

    /// <summary>The connection was disposed, or lost for good.</summary>
    Closed,
}
