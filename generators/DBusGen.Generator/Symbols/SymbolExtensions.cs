using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

internal static class SymbolExtensions
{
    private static readonly SymbolDisplayFormat QualifiedFormat = SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(
        SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier
    );

    public static bool SameAs(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    public static bool Is(this ITypeSymbol? type, string @namespace, string metadataName) =>
        type is INamedTypeSymbol { ContainingType: null } && type.MetadataName == metadataName && type.NamespaceName() == @namespace;

    /// <summary>Whether the type is as declared, with no type arguments put in. Unlike <c>IsDefinition</c>, this ignores a '?'.</summary>
    public static bool IsAsDeclared(this INamedTypeSymbol type) => type.SameAs(type.OriginalDefinition);

    public static bool DerivesFrom(this ITypeSymbol type, string @namespace, string metadataName) =>
        type.SelfAndBases().Any(candidate => candidate.Is(@namespace, metadataName));

    public static IEnumerable<ITypeSymbol> SelfAndBases(this ITypeSymbol type)
    {
        for (ITypeSymbol? current = type; current is not null; current = current.BaseType)
        {
            yield return current;
        }
    }

    /// <summary>The type and those around it, innermost first.</summary>
    public static IEnumerable<INamedTypeSymbol> SelfAndContainers(this INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.ContainingType)
        {
            yield return type;
        }
    }

    /// <summary>The types in a namespace or type, nested ones included.</summary>
    public static IEnumerable<INamedTypeSymbol> AllTypes(this INamespaceOrTypeSymbol container) =>
        container.GetTypeMembers().SelectMany(type => type.AllTypes().Prepend(type));

    public static bool IsVisibleEverywhere(this INamedTypeSymbol type) =>
        type.SelfAndContainers().All(part => part.DeclaredAccessibility == Accessibility.Public);

    public static string NamespaceName(this ISymbol symbol) =>
        symbol.ContainingNamespace is { IsGlobalNamespace: false } @namespace
            ? (@namespace.ContainingNamespace.IsGlobalNamespace ? "" : $"{@namespace.NamespaceName()}.")
                + Identifiers.Escape(@namespace.Name)
            : "";

    /// <summary>The type as generated code writes it, without a '?' on the type itself.</summary>
    public static string Qualified(this ITypeSymbol type) =>
        (type.IsReferenceType ? type.WithNullableAnnotation(NullableAnnotation.NotAnnotated) : type).ToDisplayString(QualifiedFormat);

    public static TypeName ToTypeName(this INamedTypeSymbol type)
    {
        string @namespace = type.NamespaceName();
        return new TypeName(
            @namespace,
            type.Qualified().Substring("global::".Length + (@namespace.Length == 0 ? 0 : @namespace.Length + 1))
        );
    }

    /// <summary>The symbol as messages write it.</summary>
    public static string Display(this ISymbol symbol) =>
        symbol switch
        {
            ITypeSymbol => symbol.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat),
            IParameterSymbol or { ContainingType: null } => symbol.Name,
            _ => $"{symbol.ContainingType.Name}.{symbol.Name}",
        };

    public static ITypeSymbol? NullableUnderlyingType(this ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : null;

    /// <summary>Finds attributes of the runtime by their short name, such as <c>DBusMember</c>.</summary>
    public static IEnumerable<AttributeData> Named(this IEnumerable<AttributeData> attributes, string name) =>
        attributes.Where(attribute => attribute.AttributeClass.Is("DBusGen", $"{name}Attribute"));

    public static AttributeData? Find(this IEnumerable<AttributeData> attributes, string name) => attributes.Named(name).FirstOrDefault();

    public static AttributeData? Attribute(this ISymbol symbol, string name) => symbol.GetAttributes().Find(name);

    public static AttributeData? Obsolete(this ISymbol symbol) =>
        symbol.GetAttributes().FirstOrDefault(attribute => attribute.AttributeClass.Is("System", "ObsoleteAttribute"));

    public static bool IsObsoleteAsError(this ISymbol symbol) => symbol.Obsolete()?.Argument(1) is true;

    public static object? Argument(this AttributeData attribute, int index) =>
        index < attribute.ConstructorArguments.Length
        && attribute.ConstructorArguments[index] is { Kind: not TypedConstantKind.Array } argument
            ? argument.Value
            : null;

    public static object? Option(this AttributeData attribute, string name) =>
        attribute.NamedArguments.FirstOrDefault(argument => argument.Key == name).Value is { Kind: not TypedConstantKind.Array } value
            ? value.Value
            : null;

    public static bool IsGeneratedByUs(this ISymbol symbol) => symbol.GetAttributes().Any(IsOurGeneratedCode);

    public static bool IsOurGeneratedCode(this AttributeData attribute) =>
        attribute.AttributeClass.Is("System.CodeDom.Compiler", "GeneratedCodeAttribute") && attribute.Argument(0) is GeneratedMark.ToolName;
}
