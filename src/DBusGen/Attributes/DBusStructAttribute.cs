namespace DBusGen;

/// <summary>
/// Sends a record, class or struct as a D-Bus struct of its members, in declaration order.
/// On a return value, sends a tuple as one struct instead of several out arguments.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.ReturnValue, Inherited = false)]
public sealed class DBusStructAttribute : Attribute;
