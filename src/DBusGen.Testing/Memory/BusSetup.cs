namespace DBusGen.Testing.Memory;

/// <summary>What a bus keeps through restarts.</summary>
internal sealed class BusSetup(InMemoryBusOptions options)
{
    public static DBusCredentials OwnCredentials { get; } = FindOwnCredentials();

    /// <summary>
    /// Guards the whole bus. The bus has no thread: a sender routes its own message under this lock, while it holds its connection's locks.
    /// So nothing inside it may call a connection.
    /// </summary>
    public object Gate { get; } = new();

    public Clock Clock { get; } = Clock.Of(options.TimeProvider);

    public BusLimits Limits { get; set; } = options.SystemBusLimits ? BusLimits.System : BusLimits.Session;

    /// <summary>Those of all its runs, by which its connections are known.</summary>
    public HashSet<string> Guids { get; } = [];

    public Dictionary<string, Func<CancellationToken, Task>> Activatable { get; } = [];

    /// <summary>Oldest first. The array is replaced whole, so a tap can end while they are being gone through.</summary>
    public Tap[] Taps { get; set; } = [];

    private static DBusCredentials FindOwnCredentials() =>
        new()
        {
            UserId = Libc.CurrentUserId,
            ProcessId = Environment.ProcessId,
            GroupIds = Libc.FindCurrentGroupIds(),
        };
}
