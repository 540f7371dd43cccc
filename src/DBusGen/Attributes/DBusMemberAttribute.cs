namespace DBusGen;

/// <summary>Sets the wire name of a method, property, signal, argument, dictionary key or enum value.</summary>
/// <param name="name">The name on the wire.</param>
[AttributeUsage(
    AttributeTargets.Method
        | AttributeTargets.Property
        | AttributeTargets.Event
        | AttributeTargets.Field
        | AttributeTargets.Parameter
        | AttributeTargets.ReturnValue
)]
public sealed class DBusMemberAttribute(string name) : Attribute
{
    /// <summary>The name on the wire.</summary>
    public string Name { get; } = name;
}
