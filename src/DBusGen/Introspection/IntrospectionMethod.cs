using System.Collections.Immutable;
using DBusGen.Validation;

namespace DBusGen.Introspection;

/// <summary>A method in introspection data.</summary>
public sealed class IntrospectionMethod
{
    /// <summary>Describes a method.</summary>
    /// <exception cref="ArgumentException">The name is not a valid member name, or a signature is too long.</exception>
    public IntrospectionMethod(
        string name,
        IEnumerable<IntrospectionArgument>? inArguments = null,
        IEnumerable<IntrospectionArgument>? outArguments = null,
        IEnumerable<IntrospectionAnnotation>? annotations = null
    )
    {
        Name = Require.Valid(name, NameRules.CheckMember(name), "method name");
        InArguments = Require.Items(inArguments);
        OutArguments = Require.Items(outArguments);
        InSignature = Require.SignatureOf(InArguments, nameof(inArguments));
        OutSignature = Require.SignatureOf(OutArguments, nameof(outArguments));
        Annotations = Require.Items(annotations);
    }

    /// <summary>The method's name.</summary>
    public string Name { get; }

    /// <summary>The arguments of a call.</summary>
    public ImmutableArray<IntrospectionArgument> InArguments { get; }

    /// <summary>The arguments of a reply.</summary>
    public ImmutableArray<IntrospectionArgument> OutArguments { get; }

    /// <summary>The signature of a call.</summary>
    public string InSignature { get; }

    /// <summary>The signature of a reply.</summary>
    public string OutSignature { get; }

    /// <summary>The method's annotations.</summary>
    public ImmutableArray<IntrospectionAnnotation> Annotations { get; }
}
