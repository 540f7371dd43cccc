namespace DBusGen;

/// <summary>Adds an annotation to the introspection data that a stub serves.</summary>
/// <param name="name">The annotation's name.</param>
/// <param name="value">The annotation's value.</param>
[AttributeUsage(
    AttributeTargets.Interface
        | AttributeTargets.Method
        | AttributeTargets.Property
        | AttributeTargets.Event
        | AttributeTargets.Parameter
        | AttributeTargets.ReturnValue,
    AllowMultiple = true
)]
public sealed class DBusAnnotationAttribute(string name, string value) : Attribute
{
    /// <summary>The annotation's name.</summary>
    public string Name { get; } = name;

    /// <summary>The annotation's value.</summary>
    public string Value { get; } = value;

    /// <summary>On a return value of several out arguments, the one that is annotated, counted from 0.</summary>
    public int Index { get; set; }
}
