namespace DBusGen;

/// <summary>What a message tells a <see cref="BacklogGauge"/>.</summary>
internal enum Backlog
{
    NoNews,

    /// <summary>The bus has dropped a message for us, or has queued so much that it may have.</summary>
    Overflowed,

    /// <summary>A backlog of any size has been read.</summary>
    CaughtUp,
}
