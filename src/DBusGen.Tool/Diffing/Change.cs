namespace DBusGen.Tool.Diffing;

/// <summary>A difference, which is breaking if a client written against the old interface could fail on the new one.</summary>
internal sealed record Change(bool IsBreaking, string Interface, string Description)
{
    public override string ToString() => $"{(IsBreaking ? "breaking" : "compatible")}: {Interface}: {Description}";
}
