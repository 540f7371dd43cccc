using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>A file and one set of options for it: one <c>DBusXml</c> item.</summary>
internal sealed record XmlItem(SourceDocument Document, XmlOptions Options);

/// <summary>The metadata of a <c>DBusXml</c> item.</summary>
internal sealed record XmlOptions
{
    public static XmlOptions Default { get; } = new();

    /// <summary>With keywords escaped, or null to mirror the D-Bus names.</summary>
    public string? Namespace { get; init; }

    public bool IsPublic { get; init; }

    public GeneratedClasses Generate { get; init; } = GeneratedClasses.Both;

    public bool IsCheckOnly { get; init; }

    /// <summary>Empty for all but the standard interfaces.</summary>
    public EquatableArray<Selector> Interfaces { get; init; }

    public EquatableArray<Selector> Names { get; init; }

    public EquatableArray<Selector> Types { get; init; }

    public EquatableArray<Selector> Fields { get; init; }

    public EquatableArray<Selector> Objects { get; init; }

    public EquatableArray<Selector> DefaultServices { get; init; }

    public EquatableArray<Selector> DefaultPaths { get; init; }

    public EquatableArray<Selector> Optional { get; init; }

    public bool AllOptional { get; init; }

    public EquatableArray<Selector> AsyncProperties { get; init; }

    public bool AllPropertiesAsync { get; init; }

    public EquatableArray<Selector> EmitsEveryValue { get; init; }

    public bool AllEmitEveryValue { get; init; }

    /// <summary>A message for each value that was not understood and so has its default.</summary>
    public EquatableArray<string> Errors { get; init; }
}
