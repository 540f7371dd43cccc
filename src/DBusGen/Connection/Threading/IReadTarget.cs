namespace DBusGen;

/// <summary>What a <see cref="ReadPump"/> reads for.</summary>
internal interface IReadTarget
{
    bool IsClosed { get; }

    /// <summary>Whether we depend on the peer, so that reading must not pause.</summary>
    bool MustRead { get; }

    int PendingCallCount { get; }

    /// <summary>Takes a message. It only queues work: no user code runs here.</summary>
    void Route(Frame frame);

    /// <summary>
    /// Whether a message is of a kind that may wait for others: a signal while we send nothing, or a reply in a deep pipeline. The reader
    /// asks once for each message.
    /// </summary>
    bool IsOfStream(Frame frame);

    /// <summary>Sends the small messages that were held back to share one write.</summary>
    void FlushCoalesced();

    void OnContinuationThrew(Exception error);

    /// <summary>Nothing more can be read.</summary>
    void Lose(Exception cause);
}
