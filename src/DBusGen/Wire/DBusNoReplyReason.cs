namespace DBusGen;

/// <summary>The two causes of the error <see cref="DBusErrors.NoReply"/>.</summary>
public enum DBusNoReplyReason
{
    /// <summary>The call's time ran out. The service may be running, and may yet act on the call.</summary>
    TimedOut,

    /// <summary>The service left the bus during the call. A bus that is configured with a <c>reply_timeout</c> says the same for that.</summary>
    ServiceLeft,
}
