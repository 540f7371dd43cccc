using DBusGen.Generator.Model;

namespace DBusGen.Generator.Xml.Documents;

internal enum NamedTypeKind
{
    Enum,
    Flags,
    Struct,
    Mapping,
}

/// <summary>A <c>tp:enum</c>, <c>tp:flags</c>, <c>tp:struct</c> or <c>tp:mapping</c>.</summary>
internal sealed record SourceType(NamedTypeKind Kind, string Name, string Signature, string? Documentation)
{
    /// <summary>Another name that stands for an array of this type.</summary>
    public string? ArrayName { get; init; }

    public EquatableArray<SourceArgument> Fields { get; init; }

    public EquatableArray<SourceEnumValue> Values { get; init; }
}

/// <param name="Name">The name as written.</param>
/// <param name="Text">The value as written, which a string enum sends.</param>
/// <param name="Number">The value of an integer enum.</param>
/// <param name="Documentation">Plain text.</param>
internal sealed record SourceEnumValue(string Name, string Text, decimal Number, string? Documentation);
