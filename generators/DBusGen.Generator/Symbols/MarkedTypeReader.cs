using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads, for its own sake, a type that says how it travels.</summary>
internal static class MarkedTypeReader
{
    public static IReadOnlyList<string> Markers { get; } = ["DBusStruct", "DBusDictionary", "DBusEnum", "DBusConverter"];

    public static AttributeData? FirstMarker(INamedTypeSymbol type) =>
        type.TypeKind == TypeKind.Interface ? null : Markers.Select(type.Attribute).FirstOrDefault(attribute => attribute is not null);

    /// <summary>Gives no model for a type that extension methods could not name, or that is generic.</summary>
    public static Reading<VariantExtensionsModel> Read(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellationToken)
    {
        bool isVisible = compilation.IsSymbolAccessibleWithin(type, compilation.Assembly);
        var context = new ReadContext(compilation, isVisible ? compilation.Assembly : type.ContainingType, cancellationToken);
        TypeModel? model = new TypeReader(context).Read(type, context.Start(type));
        return new Reading<VariantExtensionsModel>(
            model is null || !isVisible || type.IsGenericType
                ? null
                : new VariantExtensionsModel(type.ToTypeName(), model, type.IsVisibleEverywhere())
                {
                    ClassName = FreeClassName(type),
                    SuppressedWarnings = [.. context.SuppressedWarnings],
                },
            context.Problems
        );
    }

    /// <summary>
    /// Picks a name for the extension class that no existing type has. A nested <c>A.B</c> leaves the unnumbered name to a type named
    /// <c>A_B</c>, if there is one.
    /// </summary>
    private static string FreeClassName(INamedTypeSymbol type)
    {
        string path = string.Join("_", type.SelfAndContainers().Reverse().Select(part => part.Name));
        bool IsTaken(string name) => type.ContainingNamespace.GetMembers(name).Any();
        string name = $"{path}VariantExtensions";
        bool yieldsToNamesake = type.ContainingType is not null && IsTaken(path);
        if (!yieldsToNamesake && !IsTaken(name))
        {
            return name;
        }

        int number = 2;
        while (IsTaken(Identifiers.Numbered(name, number)))
        {
            number++;
        }

        return Identifiers.Numbered(name, number);
    }
}
