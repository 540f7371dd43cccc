using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>The place that is being read: where its problems go, and which converters apply there.</summary>
internal sealed record Site(Location Location, ISymbol Owner)
{
    /// <summary>
    /// Set inside a declaration that cannot be pointed at, so that problems stay where it was used. Names the part being read.
    /// </summary>
    public string? Inside { get; init; }

    /// <summary>The converters in scope, nearest first.</summary>
    public ImmutableList<Converter> Converters { get; init; } = ImmutableList<Converter>.Empty;

    /// <summary>The converters whose wire type is being read, and which must not apply to it again.</summary>
    public ImmutableList<Converter> Applied { get; init; } = ImmutableList<Converter>.Empty;

    /// <summary>Whether a converter in scope has a reported mistake, which explains any type that lacks one.</summary>
    public bool HasBrokenConverter { get; init; }

    /// <summary>The type of the method's parameter that is being read, which alone may be a span.</summary>
    public ITypeSymbol? MethodParameter { get; init; }

    /// <summary>The syntax at the location, if that is the part being read.</summary>
    public SyntaxNode? Node => Inside is null ? Location.SourceTree?.GetRoot().FindNode(Location.SourceSpan) : null;
}
