namespace DBusGen;

/// <summary>Why a subscription has ended. The first two end a stream quietly, and with the others it throws the cause.</summary>
public enum DBusEndReason
{
    /// <summary>It was disposed, or the view or subscription that it draws on was.</summary>
    Disposed,

    /// <summary>Its connection was disposed.</summary>
    ConnectionDisposed,

    /// <summary>Its connection was lost for good, or it was to a unique name on a bus that has restarted.</summary>
    ConnectionLost,

    /// <summary>Its service is out of reach, and it has <see cref="DBusSubscriptionOptions.EndWhenServiceLeaves"/>.</summary>
    ServiceLeft,

    /// <summary>Its queue was full, or the bus had no room for its match rule.</summary>
    LimitsExceeded,

    /// <summary>Anything else, such as that the bus refused its match rule.</summary>
    Failed,
}
