namespace DBusGen.Systemd;

/// <summary>
/// A transient unit's settings. Those that are not set stay out, since an older systemd refuses names that it does not know.
/// </summary>
internal sealed class UnitProperties : Dictionary<string, Variant>
{
    private const double MicrosecondsPerSecond = 1_000_000;

    /// <summary>Whether a command is sent in the newer form, which has flags.</summary>
    public bool UsesExecStartEx { get; init; }

    public static ulong? ToMicroseconds(double? seconds, string name)
    {
        if (seconds is not { } value)
        {
            return null;
        }

        if (!double.IsFinite(value) || value <= 0)
        {
            throw new ArgumentOutOfRangeException(name, $"{name} must be above zero. Leave it null for none.");
        }

        return (ulong)Math.Ceiling(value * MicrosecondsPerSecond);
    }

    public (string, Variant)[] ToArray() => [.. this.Select(property => (property.Key, property.Value))];

    public void Add(string name, string? value)
    {
        if (value is not null)
        {
            this[name] = value;
        }
    }

    public void Add(string name, ulong? value)
    {
        if (value is { } number)
        {
            this[name] = number;
        }
    }

    public void AddIfTrue(string name, bool value)
    {
        if (value)
        {
            this[name] = true;
        }
    }
}
