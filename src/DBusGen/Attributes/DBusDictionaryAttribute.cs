namespace DBusGen;

/// <summary>Sends a record, class or struct as <c>a{sv}</c>, with one key for each member that is not null.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class DBusDictionaryAttribute : Attribute;
