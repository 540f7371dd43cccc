using System.Collections.Immutable;
using DBusGen.Validation;

namespace DBusGen.Introspection;

/// <summary>An interface in introspection data.</summary>
public sealed class IntrospectionInterface
{
    /// <summary>Describes an interface.</summary>
    /// <exception cref="ArgumentException">The name is not a valid interface name.</exception>
    public IntrospectionInterface(
        string name,
        IEnumerable<IntrospectionMethod>? methods = null,
        IEnumerable<IntrospectionSignal>? signals = null,
        IEnumerable<IntrospectionProperty>? properties = null,
        IEnumerable<IntrospectionAnnotation>? annotations = null
    )
    {
        Name = Require.Valid(name, NameRules.CheckInterface(name), "interface name");
        Methods = Require.Items(methods);
        Signals = Require.Items(signals);
        Properties = Require.Items(properties);
        Annotations = Require.Items(annotations);
    }

    /// <summary>The interface's name.</summary>
    public string Name { get; }

    /// <summary>The methods, in document order. Overloads share a name.</summary>
    public ImmutableArray<IntrospectionMethod> Methods { get; }

    /// <summary>The signals, in document order.</summary>
    public ImmutableArray<IntrospectionSignal> Signals { get; }

    /// <summary>The properties, in document order.</summary>
    public ImmutableArray<IntrospectionProperty> Properties { get; }

    /// <summary>The interface's own annotations.</summary>
    public ImmutableArray<IntrospectionAnnotation> Annotations { get; }
}
