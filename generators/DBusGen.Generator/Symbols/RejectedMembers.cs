using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Spells implementations of members that D-Bus cannot carry.</summary>
internal static class RejectedMembers
{
    private static readonly SymbolDisplayFormat Format = SymbolDisplayFormat.FullyQualifiedFormat.WithParameterOptions(
        SymbolDisplayParameterOptions.IncludeModifiers
            | SymbolDisplayParameterOptions.IncludeType
            | SymbolDisplayParameterOptions.IncludeName
    );

    /// <summary>Returns null where no implementation would be sure to compile.</summary>
    public static RejectedMember? Describe(ISymbol member, BindingRequest request, ReadContext context)
    {
        (ITypeSymbol type, RefKind refKind, IEnumerable<IParameterSymbol> parameters) = member switch
        {
            IMethodSymbol method => (method.ReturnType, method.RefKind, method.Parameters),
            IPropertySymbol property => (property.Type, property.RefKind, property.Parameters),
            _ => (((IEventSymbol)member).Type, RefKind.None, (IEnumerable<IParameterSymbol>)[]),
        };
        if (
            member is { IsStatic: true } or { DeclaredAccessibility: not Accessibility.Public } or IMethodSymbol { IsVararg: true }
            || InterfaceReader.IsUnfinished(member)
            || !parameters.Select(parameter => parameter.Type).Append(type).All(used => CanName(used, context))
        )
        {
            return null;
        }

        // Public where that is safe, so that calls on the proxy keep compiling.
        bool isPublic =
            member is not (IMethodSymbol { IsGenericMethod: true } or IPropertySymbol { IsIndexer: true }) && !IsContested(member, request);
        string start =
            $"{(isPublic ? "public " : "")}{(member is IEventSymbol ? "event " : "")}"
            + $"{(refKind == RefKind.None ? "" : refKind == RefKind.Ref ? "ref " : "ref readonly ")}{type.ToDisplayString(Format)} "
            + (isPublic ? "" : $"{member.ContainingType.Qualified()}.");
        string name = Identifiers.Escape(member.Name);
        string list = string.Join(
            ", ",
            parameters.Select(parameter =>
                parameter.ToDisplayString(Format)
                + (isPublic && parameter.RefKind == RefKind.None && DefaultValues.InProxy(parameter) is { } value ? $" = {value}" : "")
            )
        );
        return member switch
        {
            IMethodSymbol method => new(member.Name, $"{start}{name}{TypeParameters(method)}({list}){Constraints(method)}", []),
            IPropertySymbol property => new(
                member.Name,
                property.IsIndexer ? $"{start}this[{list}]" : start + name,
                [.. AccessorsOf(property)]
            ),
            _ => new(member.Name, start + name, ["add", "remove"]),
        };
    }

    private static bool IsContested(ISymbol member, BindingRequest request) =>
        ReservedNames.OfProxy(request.NameOf(GeneratedClasses.Proxy)).Concat(ReservedNames.HiddenByMembers).Contains(member.Name)
        || request.Interface.AllInterfaces.Append(request.Interface).Count(owner => !owner.GetMembers(member.Name).IsEmpty) > 1;

    private static string TypeParameters(IMethodSymbol method) =>
        method.IsGenericMethod
            ? $"<{string.Join(", ", method.TypeParameters.Select(parameter => Identifiers.Escape(parameter.Name)))}>"
            : "";

    // An explicit implementation inherits its constraints, but must repeat 'struct' for 'T?' to mean Nullable<T>.
    private static string Constraints(IMethodSymbol method) =>
        string.Concat(
            method
                .TypeParameters.Where(parameter => parameter.IsValueType)
                .Select(parameter => $" where {Identifiers.Escape(parameter.Name)} : struct")
        );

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

    private static bool CanName(ITypeSymbol type, ReadContext context) =>
        type switch
        {
            IArrayTypeSymbol array => CanName(array.ElementType, context),
            INamedTypeSymbol named => named.TypeKind != TypeKind.Error
                && context.CanSee(named)
                && named
                    .SelfAndContainers()
                    .All(part => !part.IsObsoleteAsError() && part.TypeArguments.All(argument => CanName(argument, context))),
            _ => type.TypeKind is TypeKind.TypeParameter or TypeKind.Dynamic,
        };
}
