namespace Benchmarks;

internal record struct Unit(
    string Name,
    string Description,
    string Load,
    string Active,
    string Sub,
    string Following,
    ObjectPath Path,
    uint Job,
    string JobType,
    ObjectPath JobPath
)
{
    public static Unit Read(ref Reader reader) =>
        new()
        {
            Name = reader.ReadString(),
            Description = reader.ReadString(),
            Load = reader.ReadString(),
            Active = reader.ReadString(),
            Sub = reader.ReadString(),
            Following = reader.ReadString(),
            Path = reader.ReadObjectPath(),
            Job = reader.ReadUInt32(),
            JobType = reader.ReadString(),
            JobPath = reader.ReadObjectPath(),
        };

    public readonly void Write(ref MessageWriter writer)
    {
        writer.WriteStructureStart();
        foreach (string text in (ReadOnlySpan<string>)[Name, Description, Load, Active, Sub, Following])
        {
            writer.WriteString(text);
        }

        writer.WriteObjectPath(Path);
        writer.WriteUInt32(Job);
        writer.WriteString(JobType);
        writer.WriteObjectPath(JobPath);
    }
}
