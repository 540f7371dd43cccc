namespace DBusGen;

/// <summary>
/// The order of the runtime's locks, outermost first. A thread that holds one may take only those further down, which rules out deadlock.
/// The plain monitors are not asserted. That of <c>Backpressure</c> comes just before <see cref="CallTable"/>, and the others come last.
/// </summary>
internal enum LockRank
{
    Server,
    ProxyEvents,
    Connection,

    /// <summary>The subscription registry, and the mirrors of remote state.</summary>
    Subscriptions,
    OwnedNames,
    Mailbox,
    PropertyAnnouncer,
    Outbox,
    StubRegistrations,
    ObjectTree,
    Export,
    CallIntake,
    CallGate,
    SendQueue,
    CallTable,
    Transport,
    Buffer,
    Handles,

    /// <summary>A lock inside which no other is taken.</summary>
    Leaf,
}
