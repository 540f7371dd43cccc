namespace DBusGen;

/// <summary>The body of a <c>PropertiesChanged</c> signal.</summary>
internal sealed class PropertyChange(string interfaceName, Dictionary<string, Variant> changed, string[] invalidated)
{
    public string Interface { get; } = interfaceName;

    public Dictionary<string, Variant> Changed { get; } = changed;

    public string[] Invalidated { get; } = invalidated;

    public static PropertyChange Read(Frame signal)
    {
        signal.RequireSignature(StandardMembers.PropertiesChanged.Signature);
        return signal.Read(
            static (ref reader) =>
                new PropertyChange(reader.ReadString(), StandardShapes.ReadProperties(ref reader), StandardShapes.ReadNames(ref reader)),
            out _
        );
    }
}
