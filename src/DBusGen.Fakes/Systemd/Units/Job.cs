namespace DBusGen.Fakes.SystemdWire;

/// <summary>One job. It changes under the manager's lock.</summary>
internal sealed class Job(uint id, Unit unit, string type)
{
    public const string Start = "start";
    public const string Stop = "stop";
    public const string Restart = "restart";
    public const string Reload = "reload";
    public const string Nothing = "nop";

    public uint Id => id;

    public ObjectPath Path { get; } = $"/org/freedesktop/systemd1/job/{id}";

    public Unit Unit => unit;

    public string Type { get; set; } = type;

    /// <summary>The bus names of the clients that asked for it.</summary>
    public HashSet<string> Clients { get; } = [];

    /// <summary>The unit's state before the job, to which a failed stop or a reload leads back.</summary>
    public UnitState Before { get; } = unit.State;

    public bool HasBegun { get; set; }

    /// <summary>Null until it has ended.</summary>
    public string? Result { get; set; }
}
