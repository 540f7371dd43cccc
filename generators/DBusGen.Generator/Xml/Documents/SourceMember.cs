using DBusGen.Generator.Model;

namespace DBusGen.Generator.Xml.Documents;

/// <summary>The kinds of member, in the order in which they get to keep a contested name.</summary>
internal enum MemberKind
{
    Method,
    Property,
    Signal,
}

/// <summary>A member whose name and signatures are valid.</summary>
internal sealed record SourceMember(MemberKind Kind, string Name, Place Place, SourceNotes Notes)
{
    /// <summary>A method's in arguments, a signal's arguments, or a property's value.</summary>
    public EquatableArray<SourceArgument> Arguments { get; init; }

    /// <summary>A method's out arguments.</summary>
    public EquatableArray<SourceArgument> Results { get; init; }

    public bool CanRead { get; init; }

    public bool CanWrite { get; init; }

    public EmitsChanged EmitsChanged { get; init; }

    public string Signature => string.Concat(Arguments.Select(argument => argument.Signature));

    public string OutSignature => string.Concat(Results.Select(argument => argument.Signature));

    /// <summary>The signatures as messages show them.</summary>
    public string Shape => DescribeShape(Kind, Signature, OutSignature);

    public string Description => Describe(Kind, Name);

    public static string DescribeShape(MemberKind kind, string signature, string outSignature) =>
        kind switch
        {
            MemberKind.Method => $"takes '{signature}' and returns '{outSignature}'",
            MemberKind.Property => $"has the type '{signature}'",
            _ => $"carries '{signature}'",
        };

    public static string Describe(MemberKind kind, string name) =>
        kind switch
        {
            MemberKind.Method => "method ",
            MemberKind.Property => "property ",
            _ => "signal ",
        } + XmlProblem.Quote(name);
}

/// <summary>An argument, a property's value, or a field of a named type.</summary>
/// <param name="Name">Null if it has none.</param>
/// <param name="Signature">One complete type.</param>
/// <param name="NamedType">The <c>tp:type</c> attribute.</param>
/// <param name="Notes">Its documentation and annotations.</param>
internal sealed record SourceArgument(string? Name, string Signature, string? NamedType, SourceNotes Notes)
{
    /// <summary>The index among all the member's arguments, in and out.</summary>
    public int Position { get; init; }
}
