namespace DBusGen;

/// <summary>
/// Marks the dictionary of strings to variants in which a <see cref="DBusDictionaryAttribute"/> type keeps the keys it has no member for.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class DBusUnknownKeysAttribute : Attribute;
