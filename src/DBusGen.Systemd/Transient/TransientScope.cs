namespace DBusGen.Systemd;

/// <summary>Puts processes that already run into a unit of their own, to limit them or stop them together.</summary>
public sealed class TransientScope : TransientUnit
{
    /// <summary>Describes a scope.</summary>
    /// <param name="processIds">The processes. Children that they start later join them.</param>
    public TransientScope(params IEnumerable<int> processIds)
    {
        ArgumentNullException.ThrowIfNull(processIds);
        ProcessIds = [.. processIds];
        if (ProcessIds.Count == 0 || ProcessIds.Any(id => id <= 0))
        {
            throw new ArgumentException("A scope needs at least one process, and a process id is above zero.", nameof(processIds));
        }
    }

    /// <summary>The processes.</summary>
    public IReadOnlyList<int> ProcessIds { get; }

    private protected override string Suffix => ".scope";

    private protected override void AddOwnProperties(UnitProperties properties) =>
        properties["PIDs"] = Variant.Create<uint[]>([.. ProcessIds.Select(id => (uint)id)]);
}
