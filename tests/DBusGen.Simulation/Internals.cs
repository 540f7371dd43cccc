namespace DBusGen.Simulation;

/// <summary>All that the simulation needs beyond the public API.</summary>
internal static class Internals
{
    /// <summary>What the bus queues for a connection. A real one's 127 MiB would take too long to fill.</summary>
    public const int QueueBytes = 2 << 20;

    public static bool AreWorkersIdle => Workers.ForUserCode.IsIdle;

    public static void ShrinkQueues(InMemoryBus bus) => bus.Setup.Limits = bus.Setup.Limits with { UnreadBytes = QueueBytes };

    public static DBusConnectionOptions ForShrunkQueues(DBusConnectionOptions options) => options with { BusQueueBytes = QueueBytes };

    public static bool IsIdle(InMemoryBus bus) => bus.IsIdle;

    public static int CountSlots(DBusConnection connection) => connection.Link.Gate!.SlotCount;
}
