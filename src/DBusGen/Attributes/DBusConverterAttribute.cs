namespace DBusGen;

/// <summary>
/// Sends a value through an <see cref="IDBusConverter{TValue, TWire}"/>, wherever the target declares the converter's type, in collections
/// and tuples too.
/// On that type itself, it applies to every use. The nearest converter wins.
/// </summary>
/// <param name="converterType">The converter.</param>
[AttributeUsage(
    AttributeTargets.Assembly
        | AttributeTargets.Interface
        | AttributeTargets.Class
        | AttributeTargets.Struct
        | AttributeTargets.Enum
        | AttributeTargets.Method
        | AttributeTargets.Property
        | AttributeTargets.Field
        | AttributeTargets.Event
        | AttributeTargets.Parameter
        | AttributeTargets.ReturnValue,
    AllowMultiple = true,
    Inherited = false
)]
public sealed class DBusConverterAttribute(Type converterType) : Attribute
{
    /// <summary>The converter.</summary>
    public Type ConverterType { get; } = converterType;
}
