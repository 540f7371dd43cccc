namespace DBusGen.Generator.Naming;

/// <summary>The names that generated types keep for themselves.</summary>
internal static class ReservedNames
{
    public const string PropertySet = "PropertySet";
    public const string PropertySnapshot = "PropertySnapshot";
    public const string SignalSet = "SignalSet";

    public static IReadOnlyList<string> OfObject { get; } =
    ["Equals", "Finalize", "GetHashCode", "GetType", "MemberwiseClone", "ReferenceEquals", "ToString"];

    /// <summary>Members of <c>DBusProxyBase</c> that a D-Bus member hides with <c>new</c>, keeping its own name.</summary>
    public static IReadOnlyList<string> HiddenByMembers { get; } = ["CallDefaults", "Connection", "Destination", "Path"];

    /// <summary>Names that a proxy implements explicitly if an interface uses them.</summary>
    public static IEnumerable<string> OfProxy(string proxyName) =>
        [
            .. OfObject,
            "CachePropertiesAsync",
            "Properties",
            "PropertyChanged",
            "Signals",
            PropertySet,
            PropertySnapshot,
            SignalSet,
            proxyName,
        ];

    /// <summary>Names that no field of an emitted record struct can have.</summary>
    public static IEnumerable<string> OfRecord(string recordName) => [.. OfObject, "Clone", "Deconstruct", "PrintMembers", recordName];
}
