namespace DBusGen;

/// <summary>A link, as code that only sends sees it.</summary>
internal interface IMessageChannel
{
    ConnectionContext Context { get; }

    bool IsClosed { get; }

    /// <summary>Why nothing more can be sent, if so.</summary>
    Exception? SendFailure { get; }

    /// <summary>Sends a message after the property changes that were made before it, and returns its serial.</summary>
    uint Send(ref OutgoingMessage message, SendMode mode);
}
