namespace DBusGen.Systemd;

/// <summary>
/// A transient unit's settings. Those that are not set stay out, since an older systemd refuses names that it does not know.
/// </summary>
internal sealed class UnitProperties : Dictionary<string, Variant>
{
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
