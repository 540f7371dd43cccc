namespace DBusGen.Testing.Memory;

/// <summary>The limits of dbus-daemon's configuration, each for one connection unless its name says otherwise.</summary>
internal sealed record BusLimits
{
    /// <summary>The daemon's own defaults, which the system bus does not change.</summary>
    public static BusLimits System { get; } =
        new()
        {
            MessageBytes = 32 << 20,
            MessageHandles = 16,
            UnreadBytes = 127 << 20,
            SentBytes = 127 << 20,
            PendingCalls = 128,
            MatchRules = 512,
            Names = 512,
            ConnectionsOfUser = 256,
            CallsAwaitingActivation = 512,
        };

    /// <summary>Those of a session bus, except that a message may carry all the descriptors that Linux allows.</summary>
    public static BusLimits Session { get; } =
        new()
        {
            MessageBytes = WireLayout.MaxMessageSize,
            MessageHandles = WireLayout.MaxHandles,
            UnreadBytes = 1_000_000_000,
            SentBytes = 1_000_000_000,
            PendingCalls = 50_000,
            MatchRules = 50_000,
            Names = 50_000,
            ConnectionsOfUser = 100_000,
            CallsAwaitingActivation = 10_000,
        };

    public required int MessageBytes { get; init; }

    public required int MessageHandles { get; init; }

    /// <summary>With more than this waiting for a connection, it gets no more.</summary>
    public required long UnreadBytes { get; init; }

    /// <summary>While this much of what a connection has sent is unread, the bus takes no more from it.</summary>
    public required long SentBytes { get; init; }

    public required int PendingCalls { get; init; }

    public required int MatchRules { get; init; }

    /// <summary>The unique name counts, and so does a place in a queue.</summary>
    public required int Names { get; init; }

    public required int ConnectionsOfUser { get; init; }

    /// <summary>For the whole bus.</summary>
    public required int CallsAwaitingActivation { get; init; }
}
