using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Spells explicit implementations of members that D-Bus cannot carry.</summary>
internal static class RejectedMembers
{
    private static readonly SymbolDisplayFormat Format = SymbolDisplayFormat.FullyQualifiedFormat
        .WithParameterOptions(SymbolDisplayParameterOptions.IncludeModifiers | SymbolDisplayParameterOptions.IncludeType | SymbolDisplayParameterOptions.IncludeName);

    /// <summary>Returns null where no implementation would be sure to compile.</summary>
    public static RejectedMember? Describe(ISymbol member, ReadContext context)
    {
        (ITypeSymbol type, RefKind refKind, IEnumerable<IParameterSymbol> parameters) = member switch
        {
            IMethodSymbol method => (method.ReturnType, method.RefKind, method.Parameters),
            IPropertySymbol property => (property.Type, property.RefKind, property.Parameters),
            _ => (((IEventSymbol)member).Type, RefKind.None, (IEnumerable<IParameterSymbol>)[]),
        };
        if (member is { IsStatic: true } or { DeclaredAccessibility: not Accessibility.Public } or IMethodSymbol { IsVararg: true }
            || InterfaceReader.IsUnfinished(member)
            || !parameters.Select(parameter => parameter.Type).Append(type).All(used => CanName(used, context)))
        {
            return null;
        }

        string start = $"{(refKind == RefKind.None ? "" : refKind == RefKind.Ref ? "ref " : "ref readonly ")}{type.ToDisplayString(Format)} {member.ContainingType.Qualified()}";
        string name = Identifiers.Escape(member.Name);
        string list = string.Join(", ", parameters.Select(parameter => parameter.ToDisplayString(Format)));
        return member switch
        {
            IMethodSymbol { IsGenericMethod: true } method => new($"{start}.{name}<{string.Join(", ", method.TypeParameters.Select(parameter => Identifiers.Escape(parameter.Name)))}>({list}){Constraints(method)}", []),
            IMethodSymbol => new($"{start}.{name}({list})", []),
            IPropertySymbol property => new(property.IsIndexer ? $"{start}.this[{list}]" : $"{start}.{name}", [.. AccessorsOf(property)]),
            _ => new($"event {start}.{name}", ["add", "remove"]),
        };
    }

    // An explicit implementation inherits its constraints, but must repeat this one for 'T?' to mean the same.
    private static string Constraints(IMethodSymbol method) =>
        string.Concat(method.TypeParameters.Where(parameter => parameter.IsValueType).Select(parameter => $" where {Identifiers.Escape(parameter.Name)} : struct"));

    private static IEnumerable<string> AccessorsOf(IPropertySymbol property)
    {
        if (property.GetMethod is not null)
        {
            yield return "get";
        }

        if (property.SetMethod is { } setter)
        {
            yield return setter.IsInitOnly ? "init" : "set";
        }
    }

    private static bool CanName(ITypeSymbol type, ReadContext context) => type switch
    {
        IArrayTypeSymbol array => CanName(array.ElementType, context),
        INamedTypeSymbol named => named.TypeKind != TypeKind.Error
            && context.CanSee(named)
            && named.SelfAndContainers().All(part => !part.IsObsoleteAsError() && part.TypeArguments.All(argument => CanName(argument, context))),
        _ => type.TypeKind is TypeKind.TypeParameter or TypeKind.Dynamic,
    };
}
