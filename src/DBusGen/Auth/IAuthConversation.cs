namespace DBusGen;

/// <summary>One side of the authentication exchange, as a state machine with no I/O on the connection.</summary>
internal interface IAuthConversation
{
    bool IsDone { get; }

    /// <summary>Whether both sides agreed to pass descriptors.</summary>
    bool PassesHandles { get; }

    /// <summary>Takes a line and returns the one to send, if any.</summary>
    /// <exception cref="DBusException">Authentication has failed for good.</exception>
    string? Respond(string line);
}
