namespace DBusGen.Hosting;

/// <summary>What was registered for one connection.</summary>
internal sealed record BusPlan(Func<IServiceProvider, CancellationToken, Task<DBusConnection>> Connect, object? ServiceKey)
{
    public List<Func<DBusConnection, IServiceProvider, IDisposable>> Exports { get; } = [];

    /// <summary>Nothing is ever removed, so the names keep the order in which they were added.</summary>
    public Dictionary<string, DBusRequestNameFlags> Names { get; } = [];

    public bool StopsWhenLost { get; set; } = true;

    public string LogCategory => ServiceKey is null ? "DBusGen.Hosting" : $"DBusGen.Hosting.{ServiceKey}";
}
