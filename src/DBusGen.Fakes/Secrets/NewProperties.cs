namespace DBusGen.Fakes.SecretWire;

/// <summary>Reads the properties that a caller gives for a new item or collection.</summary>
internal static class NewProperties
{
    public static string ReadLabel(IReadOnlyDictionary<string, Variant> properties, string interfaceName) =>
        Find(properties, $"{interfaceName}.Label", "s")?.GetString() ?? "";

    public static IReadOnlyDictionary<string, string> ReadAttributes(IReadOnlyDictionary<string, Variant> properties) =>
        Find(properties, $"{SecretNames.Item}.Attributes", "a{ss}")?.GetDictionary<string, string>() ?? [];

    private static Variant? Find(IReadOnlyDictionary<string, Variant> properties, string name, Signature signature)
    {
        if (!properties.TryGetValue(name, out Variant value))
        {
            return null;
        }

        return value.Signature == signature
            ? value
            : throw new DBusException(DBusErrors.InvalidArgs, $"{name} must have the type {signature}, not {value.Signature}.");
    }
}
