namespace DBusGen;

/// <summary>One period in which a name has the same owner, or none.</summary>
internal sealed class Ownership(string? owner)
{
    public string? Owner { get; } = owner;
}
