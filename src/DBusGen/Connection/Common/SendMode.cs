namespace DBusGen;

/// <summary>What a sender does when the queue is filling up.</summary>
internal enum SendMode
{
    /// <summary>Blocks while the queue is congested, which slows a producer to the peer's pace.</summary>
    Wait,

    /// <summary>Waits likewise, but is still queued when a bus reads nothing, since its caller is owed it.</summary>
    Reply,

    /// <summary>Never blocks; throws if the queue is full.</summary>
    Fail,

    /// <summary>For a reader, and for the runtime's own upkeep: never blocks, and may use the room beyond the limit.</summary>
    Urgent,

    /// <summary>Neither blocks nor refuses, for a sender that holds a lock and waits for room outside it.</summary>
    Always,
}
