using DBusGen.Generator.Model;
using DBusGen.Validation;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads what interfaces, members and arguments have in common.</summary>
internal static class Elements
{
    public static EquatableArray<AnnotationModel> Annotations(IEnumerable<AttributeData> attributes) =>
        [
            .. attributes
                .Named("DBusAnnotation")
                .Select(attribute => new AnnotationModel(attribute.Argument(0) as string ?? "", attribute.Argument(1) as string ?? "")),
        ];

    public static string? Annotation(IEnumerable<AttributeData> attributes, string name) =>
        Annotations(attributes).FirstOrDefault(annotation => annotation.Name == name)?.Value;

    /// <summary>Adds the annotations and the deprecation of the symbols that make up an element.</summary>
    public static T Describe<T>(T element, params IReadOnlyList<ISymbol> symbols)
        where T : ElementModel
    {
        AttributeData? obsolete = symbols.Select(SymbolExtensions.Obsolete).FirstOrDefault(attribute => attribute is not null);
        return element with
        {
            Annotations = [.. Annotations(symbols.SelectMany(symbol => symbol.GetAttributes())).Distinct()],
            IsDeprecated = obsolete is not null,
            DeprecationMessage = obsolete?.Argument(0) as string,
        };
    }

    /// <summary>The wire name of a method, signal or property, or null if it is not valid.</summary>
    public static string? WireName(ReadContext context, Site site, string kind, IEnumerable<AttributeData> attributes, string implied)
    {
        AttributeData? stated = attributes.Find("DBusMember");
        string name = stated is null ? implied : stated.Argument(0) as string ?? "";
        string? brokenRule = kind == "property" ? NameRules.CheckProperty(name.AsSpan()) : NameRules.CheckMember(name.AsSpan());
        string advice = stated is null ? "Rename it, or give it a wire name with [DBusMember]." : "Use a name such as 'NextTrack'.";
        return context.CheckName(stated is null ? site : context.At(site, stated), kind, name, brokenRule, advice) ? name : null;
    }
}
