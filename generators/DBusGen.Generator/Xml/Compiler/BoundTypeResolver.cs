using DBusGen.Generator.Model;
using DBusGen.Generator.Symbols;
using DBusGen.Generator.Xml.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DBusGen.Generator.Xml.Compiler;

/// <summary>Looks up the C# types that <c>Types</c> metadata names. This is the XML front end's only view of the compilation.</summary>
internal static class BoundTypeResolver
{
    public static EquatableArray<string> TypeNames(IEnumerable<XmlItem> items) =>
        [
            .. items
                .SelectMany(item => item.Options.Types)
                .Select(selector => selector.Value)
                .Distinct()
                .OrderBy(name => name, StringComparer.Ordinal),
        ];

    public static EquatableArray<BoundType> Resolve(
        EquatableArray<string> names,
        Compilation compilation,
        CancellationToken cancellationToken
    )
    {
        if (names.Count == 0)
        {
            return [];
        }

        // An empty file sees the global usings and no other file's.
        var scope = CSharpSyntaxTree.ParseText(
            "",
            compilation.SyntaxTrees.FirstOrDefault()?.Options as CSharpParseOptions,
            cancellationToken: cancellationToken
        );
        var model = compilation.AddSyntaxTrees(scope).GetSemanticModel(scope);
        return [.. names.Select(name => Resolve(name, model, cancellationToken))];
    }

    private static BoundType Resolve(string name, SemanticModel model, CancellationToken cancellationToken)
    {
        var syntax = SyntaxFactory.ParseTypeName(name);
        if (
            syntax.ContainsDiagnostics
            || model.GetSpeculativeTypeInfo(0, syntax, SpeculativeBindingOption.BindAsTypeOrNamespace).Type is not { } type
        )
        {
            return new BoundType(name, null, "That is not the name of a C# type.");
        }

        if (Parts(type).FirstOrDefault(part => part.TypeKind == TypeKind.Error) is { } missing)
        {
            return new BoundType(
                name,
                null,
                $"'{missing.Name}' is not found. Give the full name of an accessible type that is not itself generated in this project."
            );
        }

        var reader = new SymbolReader(model.Compilation, cancellationToken);
        return reader.ReadType(type) is { } read
            ? new BoundType(name, read)
            {
                IsPublic = Parts(type).OfType<INamedTypeSymbol>().All(part => part.IsVisibleEverywhere()),
                SuppressedWarnings = reader.SuppressedWarnings,
            }
            : new BoundType(name, null, reader.Problems is [var first, ..] ? first.Message : "The type's declaration has errors.");
    }

    private static IEnumerable<ITypeSymbol> Parts(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => Parts(array.ElementType),
            INamedTypeSymbol named => named.TypeArguments.SelectMany(Parts).Prepend(named),
            _ => [type],
        };
}
