namespace DBusGen;

/// <summary>
/// States the expected signature; the build fails when the C# type gives another. On a method or event it covers the arguments.
/// </summary>
/// <param name="signature">The expected signature.</param>
[AttributeUsage(
    AttributeTargets.Class
        | AttributeTargets.Struct
        | AttributeTargets.Enum
        | AttributeTargets.Method
        | AttributeTargets.Property
        | AttributeTargets.Field
        | AttributeTargets.Event
        | AttributeTargets.Parameter
        | AttributeTargets.ReturnValue,
    Inherited = false
)]
public sealed class DBusSignatureAttribute(string signature) : Attribute
{
    /// <summary>The expected signature.</summary>
    public string Signature { get; } = signature;
}
