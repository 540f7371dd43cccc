namespace DBusGen.Systemd;

/// <summary>What a transient service and a transient scope both have. Null leaves a setting to systemd.</summary>
public abstract class TransientUnit
{
    private protected TransientUnit() { }

    /// <summary>The unit's name, with or without its type. Null makes one up.</summary>
    public string? Name { get; init; }

    /// <summary>The text for people.</summary>
    public string? Description { get; init; }

    /// <summary>The slice whose limits it shares, such as <c>background.slice</c>.</summary>
    public string? Slice { get; init; }

    /// <summary>The bytes that its processes may use together, before one is killed.</summary>
    public ulong? MemoryMax { get; init; }

    /// <summary>How many processors' time it may use: 0.5 is half of one.</summary>
    public double? CpuQuota { get; init; }

    /// <summary>How many processes and threads it may have.</summary>
    public ulong? TasksMax { get; init; }

    /// <summary>How long it may run before it is stopped as failed.</summary>
    public TimeSpan? RuntimeMax { get; init; }

    /// <summary>Forgets the unit also when it fails, so that its name is free again. By default it stays, to be looked at.</summary>
    public bool RemoveWhenFailed { get; init; }

    /// <summary>Any other settings, by the name and type that they have on the bus. They win over the typed ones.</summary>
    public IDictionary<string, Variant> OtherProperties { get; } = new Dictionary<string, Variant>();

    private protected abstract string Suffix { get; }

    private protected virtual string TimeLimitName => "RuntimeMaxUSec";

    internal string ChooseName()
    {
        string name = UnitNames.Complete(Name ?? $"run-{Guid.NewGuid():N}", Suffix, nameof(Name));
        if (!name.EndsWith(Suffix, StringComparison.Ordinal))
        {
            throw new ArgumentException($"The name '{name}' is of another type of unit than {Suffix}.");
        }

        return name;
    }

    internal (string, Variant)[] ListProperties(bool usesExecStartEx)
    {
        var properties = new UnitProperties { UsesExecStartEx = usesExecStartEx };
        properties.Add("Description", Description);
        properties.Add("Slice", Slice is null ? null : UnitNames.Complete(Slice, ".slice"));
        properties.Add("MemoryMax", MemoryMax);
        properties.Add("TasksMax", TasksMax);
        properties.Add("CPUQuotaPerSecUSec", UnitProperties.ToMicroseconds(CpuQuota, nameof(CpuQuota)));
        properties.Add(TimeLimitName, UnitProperties.ToMicroseconds(RuntimeMax?.TotalSeconds, nameof(RuntimeMax)));
        properties.Add("CollectMode", RemoveWhenFailed ? "inactive-or-failed" : null);
        AddOwnProperties(properties);
        foreach ((string name, Variant value) in OtherProperties)
        {
            properties[name] = value;
        }

        return properties.ToArray();
    }

    private protected abstract void AddOwnProperties(UnitProperties properties);
}
