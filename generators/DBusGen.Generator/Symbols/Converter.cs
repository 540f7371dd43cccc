using DBusGen.Generator.Diagnostics;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>One conversion that a converter class offers.</summary>
/// <param name="Type">The class.</param>
/// <param name="Interface">The <c>IDBusConverter</c> that it implements for this conversion.</param>
internal sealed record Converter(INamedTypeSymbol Type, INamedTypeSymbol Interface)
{
    public ITypeSymbol Value => Interface.TypeArguments[0];

    public ITypeSymbol Wire => Interface.TypeArguments[1];

    public IEnumerable<ISymbol> Methods => Interface.GetMembers().Select(Type.FindImplementationForInterfaceMember).OfType<ISymbol>();

    /// <summary>Whether calling the methods on the class would fail, or might pick those of another conversion.</summary>
    public bool IsExplicit =>
        InterfacesOf(Type).Count() > 1
        || Interface
            .GetMembers()
            .Any(member =>
                Type.FindImplementationForInterfaceMember(member)
                    is not { DeclaredAccessibility: Accessibility.Public, ContainingType.TypeKind: not TypeKind.Interface }
            );

    /// <summary>Brings the converters among the attributes into scope, ahead of those already there.</summary>
    public static Site AddTo(Site site, IEnumerable<AttributeData> attributes, ReadContext context)
    {
        foreach (AttributeData attribute in attributes.Named("DBusConverter").Reverse())
        {
            site = Read(attribute, context.At(site, attribute), context) is { } converters
                ? site with
                {
                    Converters = site.Converters.InsertRange(0, converters),
                }
                : site with
                {
                    HasBrokenConverter = true,
                };
        }

        return site;
    }

    /// <summary>Brings into scope the converters for a type's declaration: its assembly's, then its own.</summary>
    public static Site AddFor(Site site, INamedTypeSymbol type, ReadContext context) =>
        AddTo(AddFor(site, type.ContainingAssembly, context), type.GetAttributes(), context);

    public static Site AddFor(Site site, IAssemblySymbol assembly, ReadContext context) =>
        AddTo(site with { Owner = assembly }, assembly.GetAttributes(), context) with
        {
            Owner = site.Owner,
        };

    // 'dynamic' is excluded because it would make the generated calls bind at run time, through reflection.
    public bool Converts(ITypeSymbol type, Compilation compilation) =>
        type.TypeKind != TypeKind.Dynamic && compilation.ClassifyCommonConversion(Value, type).IsIdentity;

    private static IEnumerable<INamedTypeSymbol> InterfacesOf(INamedTypeSymbol type) =>
        type.AllInterfaces.Where(candidate => candidate.Is("DBusGen", "IDBusConverter`2"));

    private static List<Converter>? Read(AttributeData attribute, Site site, ReadContext context)
    {
        var type = attribute.Argument(0) as ITypeSymbol;
        if (context.IsMissing(type))
        {
            return null;
        }

        if (
            type is INamedTypeSymbol { IsUnboundGenericType: false, TypeKind: TypeKind.Class or TypeKind.Struct } named
            && InterfacesOf(named).Any()
        )
        {
            return [.. InterfacesOf(named).Select(conversion => new Converter(named, conversion))];
        }

        context.Report(
            site,
            Rules.InvalidConverter,
            $"'{type?.Display() ?? "null"}' is not a converter. "
                + "Name a class that implements IDBusConverter<TValue, TWire>, with its type arguments if it is generic."
        );
        return null;
    }
}
