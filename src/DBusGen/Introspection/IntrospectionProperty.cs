using System.Collections.Immutable;
using DBusGen.Validation;

namespace DBusGen.Introspection;

/// <summary>A property in introspection data.</summary>
public sealed class IntrospectionProperty
{
    /// <summary>Describes a property.</summary>
    /// <exception cref="ArgumentException">The name or the access is invalid, or the signature is not one complete type.</exception>
    public IntrospectionProperty(
        string name,
        string signature,
        IntrospectionAccess access,
        IEnumerable<IntrospectionAnnotation>? annotations = null
    )
    {
        Name = Require.Text(Require.Valid(name, NameRules.CheckProperty(name), "property name"), nameof(name));
        Signature = Require.Valid(signature, SignatureRules.CheckSingle(signature), "type");
        Access = access is >= IntrospectionAccess.Read and <= IntrospectionAccess.ReadWrite
            ? access
            : throw new ArgumentOutOfRangeException(nameof(access));
        Annotations = Require.Items(annotations);
    }

    /// <summary>The property's name.</summary>
    public string Name { get; }

    /// <summary>The property's type.</summary>
    public string Signature { get; }

    /// <summary>What clients may do. A property whose XML does not say is read-only.</summary>
    public IntrospectionAccess Access { get; }

    /// <summary>The property's annotations.</summary>
    public ImmutableArray<IntrospectionAnnotation> Annotations { get; }
}
