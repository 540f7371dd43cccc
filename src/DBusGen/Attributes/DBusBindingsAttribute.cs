namespace DBusGen;

/// <summary>
/// Generates the proxy and stub of a <see cref="DBusInterfaceAttribute"/> interface from a referenced assembly into this one.
/// </summary>
/// <param name="interfaceType">The interface.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class DBusBindingsAttribute(Type interfaceType) : Attribute
{
    /// <summary>The interface.</summary>
    public Type InterfaceType { get; } = interfaceType;

    /// <summary>Which classes to generate. The default is both.</summary>
    public DBusGenerate Generate { get; set; } = DBusGenerate.Both;
}
