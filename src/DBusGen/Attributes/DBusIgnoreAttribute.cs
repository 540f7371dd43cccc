namespace DBusGen;

/// <summary>Keeps a member of a struct or dictionary type off the wire.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class DBusIgnoreAttribute : Attribute;
