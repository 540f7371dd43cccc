using System.Collections.Immutable;
using DBusGen.Validation;

namespace DBusGen.Introspection;

/// <summary>An argument of a method or signal in introspection data.</summary>
public sealed class IntrospectionArgument
{
    /// <summary>Describes an argument.</summary>
    /// <exception cref="ArgumentException">The signature is not one complete type.</exception>
    public IntrospectionArgument(string? name, string signature, IEnumerable<IntrospectionAnnotation>? annotations = null)
    {
        Name = name is null ? null : Require.Text(name);
        Signature = Require.Valid(signature, SignatureRules.CheckSingle(signature), "type");
        Annotations = Require.Items(annotations);
    }

    /// <summary>The argument's name, if it has one.</summary>
    public string? Name { get; }

    /// <summary>The argument's type.</summary>
    public string Signature { get; }

    /// <summary>The argument's annotations.</summary>
    public ImmutableArray<IntrospectionAnnotation> Annotations { get; }
}
