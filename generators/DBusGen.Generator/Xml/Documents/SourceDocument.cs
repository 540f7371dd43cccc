using DBusGen.Generator.Model;

namespace DBusGen.Generator.Xml.Documents;

/// <summary>What one file says, before any other file or option is considered.</summary>
internal sealed record SourceDocument(string Path)
{
    /// <summary>The interfaces of all nodes, in document order.</summary>
    public EquatableArray<SourceInterface> Interfaces { get; init; }

    /// <summary>The names of the root node's children, which are null where there is none.</summary>
    public EquatableArray<string?> Children { get; init; }

    /// <summary>The named types outside any interface.</summary>
    public EquatableArray<SourceType> Types { get; init; }

    /// <summary>The includes outside any interface.</summary>
    public EquatableArray<SourceInclude> Includes { get; init; }

    /// <summary>A root that is a single member, which only an include can put to use, held by a nameless interface.</summary>
    public SourceInterface? Fragment { get; init; }

    public EquatableArray<XmlProblem> Problems { get; init; }

    public bool IsUnreadable => Problems.Any(problem => problem.Rule.Severity() == XmlSeverity.Error);
}

internal sealed record SourceInterface(string Name, Place Place, SourceNotes Notes)
{
    public EquatableArray<SourceMember> Members { get; init; }

    public EquatableArray<SourceType> Types { get; init; }

    public EquatableArray<SourceInclude> Includes { get; init; }

    /// <summary>Reported only if the interface is generated.</summary>
    public EquatableArray<XmlProblem> Problems { get; init; }

    public bool HasValidName { get; init; } = true;

    /// <summary>Whether it is in a child of the root node, and so describes another object.</summary>
    public bool IsOfChild { get; init; }
}

/// <param name="Reference">The <c>href</c> as written.</param>
/// <param name="Place">The <c>xi:include</c> element.</param>
/// <param name="IsPartial">Whether an <c>xpointer</c> picks a part of the file.</param>
internal sealed record SourceInclude(string Reference, Place Place, bool IsPartial);

/// <summary>The documentation and annotations of an interface, member or argument.</summary>
internal sealed record SourceNotes(string? Documentation, EquatableArray<AnnotationModel> Annotations)
{
    public static SourceNotes None { get; } = new(null, []);

    public bool IsDeprecated { get; init; }

    public string? DeprecationMessage { get; init; }

    /// <summary>An annotation's value, trimmed and in capitals for comparing.</summary>
    public string? Keyword(string annotation) =>
        Annotations.FirstOrDefault(item => item.Name == annotation)?.Value.Trim().ToUpperInvariant();

    /// <summary>Fills the gaps in the first description of a thing from the later ones.</summary>
    public static SourceNotes Merge(IReadOnlyList<SourceNotes> all)
    {
        // Each annotation comes from the first description that has it.
        var annotations = all.SelectMany(notes => notes.Annotations.GroupBy(annotation => annotation.Name))
            .GroupBy(sameName => sameName.Key)
            .SelectMany(descriptions => descriptions.First());
        return all is [var only]
            ? only
            : new(all.Select(notes => notes.Documentation).FirstOrDefault(text => text is not null), [.. annotations])
            {
                IsDeprecated = all.Any(notes => notes.IsDeprecated),
                DeprecationMessage = all.Select(notes => notes.DeprecationMessage).FirstOrDefault(text => text is not null),
            };
    }
}
