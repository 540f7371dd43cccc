using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DBusGen.Generator.Symbols;

/// <summary>Finds the types for which calls of <c>Variant</c>'s generic methods need marshalling code.</summary>
internal static class VariantCalls
{
    private static readonly SymbolDisplayFormat KeyFormat = SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(
        SymbolDisplayMiscellaneousOptions.ExpandValueTuple
    );

    /// <summary>A cheap first test, which every node of every file goes through.</summary>
    public static bool MayBeOne(SyntaxNode node) =>
        node
            is SimpleNameSyntax
            {
                Identifier.ValueText: "Create"
                    or "CreateArray"
                    or "CreateDictionary"
                    or "Get"
                    or "TryGet"
                    or "GetArray"
                    or "GetDictionary"
                    or "AskAsync"
            };

    /// <summary>The generic method of <c>Variant</c> that a name stands for, if any. A typed portal request only hands its types on to those.</summary>
    public static IMethodSymbol? FindMethod(SyntaxNode name, SemanticModel model, CancellationToken cancellationToken) =>
        model.GetSymbolInfo(name, cancellationToken).Symbol is IMethodSymbol { IsGenericMethod: true } method
        && (method.ContainingType.Is("DBusGen", "Variant") || method.ContainingType.Is("DBusGen.Desktop", "PortalRequest"))
            ? method
            : null;

    /// <summary>
    /// The generator cannot see generated code, so it does not know what a proxy returns. Where a call cannot be bound, it takes the type
    /// that the call spells out, which at worst gives code that nothing uses.
    /// </summary>
    public static IEnumerable<ITypeSymbol> FindTypes(SyntaxNode name, SemanticModel model, CancellationToken cancellationToken)
    {
        if (FindMethod(name, model, cancellationToken) is { } method)
        {
            return method.TypeArguments.Where(NeedsCode);
        }

        if (model.GetSymbolInfo(name, cancellationToken).Symbol is not null)
        {
            return [];
        }

        return SpelledTypes(name)
            .Select(syntax => model.GetTypeInfo(syntax, cancellationToken).Type)
            .OfType<ITypeSymbol>()
            .Where(NeedsCode);
    }

    /// <summary>
    /// Whether to generate marshalling for the type. The runtime handles basic types, and a type with type parameters is not known yet.
    /// </summary>
    public static bool NeedsCode(ITypeSymbol type) => TypeReader.BasicCode(type) is null && !IsOpen(type);

    /// <summary>Tells types apart as the runtime does, without tuple names and nullability.</summary>
    public static string KeyOf(ITypeSymbol type) => type.ToDisplayString(KeyFormat);

    private static bool IsOpen(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => IsOpen(array.ElementType),
            INamedTypeSymbol named => named.SelfAndContainers().Any(part => part.TypeArguments.Any(IsOpen)),
            _ => type is ITypeParameterSymbol,
        };

    private static TypeSyntax[] SpelledTypes(SyntaxNode name)
    {
        if (name is GenericNameSyntax generic)
        {
            return [.. generic.TypeArgumentList.Arguments];
        }

        return
            name.Parent?.Parent is InvocationExpressionSyntax call
            && call.ArgumentList.Arguments.FirstOrDefault()?.Expression is DeclarationExpressionSyntax result
            ? [result.Type]
            : [];
    }
}
