namespace DBusGen;

/// <summary>A link, as a call that came in on it sees it.</summary>
internal interface ICallOrigin : IMessageChannel, ICallerDirectory
{
    /// <summary>Fires when the link is lost.</summary>
    CancellationToken Closing { get; }

    uint Send(DBusMessage message, SendMode mode);

    /// <summary>Blocks while the peer is far behind.</summary>
    void WaitForRoomToReply();
}
