using System.Collections.Immutable;
using DBusGen.Validation;

namespace DBusGen.Introspection;

/// <summary>A signal in introspection data.</summary>
public sealed class IntrospectionSignal
{
    /// <summary>Describes a signal.</summary>
    /// <exception cref="ArgumentException">The name is not a valid member name, or the signature is too long.</exception>
    public IntrospectionSignal(
        string name,
        IEnumerable<IntrospectionArgument>? arguments = null,
        IEnumerable<IntrospectionAnnotation>? annotations = null
    )
    {
        Name = Require.Valid(name, NameRules.CheckMember(name), "signal name");
        Arguments = Require.Items(arguments);
        Signature = Require.SignatureOf(Arguments, nameof(arguments));
        Annotations = Require.Items(annotations);
    }

    /// <summary>The signal's name.</summary>
    public string Name { get; }

    /// <summary>The signal's arguments.</summary>
    public ImmutableArray<IntrospectionArgument> Arguments { get; }

    /// <summary>The signature of all the arguments.</summary>
    public string Signature { get; }

    /// <summary>The signal's annotations.</summary>
    public ImmutableArray<IntrospectionAnnotation> Annotations { get; }
}
