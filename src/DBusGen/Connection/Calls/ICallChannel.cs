namespace DBusGen;

/// <summary>A link, as an outgoing call sees it.</summary>
internal interface ICallChannel : IMessageChannel
{
    string? UniqueName { get; }

    /// <summary>Null peer-to-peer, where nothing limits pending calls.</summary>
    ICallGate? Gate { get; }

    /// <summary>Null unless somebody follows who owns the name.</summary>
    IFollowedName? FindFollowed(string? name);

    /// <summary>Sends a method call, which may have to wait for a slot.</summary>
    /// <param name="message">The call.</param>
    /// <param name="destination">Whom it goes to.</param>
    /// <param name="mode">What to do if the send queue is filling up.</param>
    /// <param name="call">What awaits the reply, or null if none is wanted.</param>
    void SendCall(ref OutgoingMessage message, string? destination, SendMode mode, PendingCall? call);
}
