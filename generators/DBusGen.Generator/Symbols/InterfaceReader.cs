using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using DBusGen.Validation;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads the members that a <c>[DBusInterface]</c> declares itself. Those with a mistake are left out of the model.</summary>
internal sealed class InterfaceReader(ReadContext context, TypeReader types)
{
    private readonly MethodReader _methods = new(context, types);
    private readonly PropertyReader _properties = new(context, types);

    /// <summary>The members that were left out.</summary>
    public List<ISymbol> Rejected { get; } = [];

    public List<(MemberModel Member, ISymbol Symbol)> Accepted { get; } = [];

    /// <summary>
    /// The members that a class can implement. Sealed, private and static ones with a body are the interface's own business.
    /// </summary>
    public static IEnumerable<ISymbol> MembersOf(INamedTypeSymbol type) =>
        type.GetMembers()
            .Where(member =>
                member switch
                {
                    IMethodSymbol { MethodKind: not (MethodKind.Ordinary or MethodKind.UserDefinedOperator or MethodKind.Conversion) }
                    or ITypeSymbol => false,
                    IPropertySymbol { ExplicitInterfaceImplementations.Length: > 0 }
                    or IEventSymbol { ExplicitInterfaceImplementations.Length: > 0 } => false,
                    _ => member.IsAbstract
                        || (member.IsVirtual && !member.IsStatic && member.DeclaredAccessibility == Accessibility.Public),
                }
            );

    /// <summary>Whether a name is missing or repeated, as while the member is being typed. The compiler reports that.</summary>
    public static bool IsUnfinished(ISymbol member) =>
        member.Name.Length == 0
        || (
            member is IMethodSymbol method
            && method.Parameters.Select(parameter => parameter.Name).Append("").Distinct().Count() <= method.Parameters.Length
        );

    public InterfaceModel Read(INamedTypeSymbol type, Site site)
    {
        site = Converter.AddFor(context.Enter(site, type), type, context);
        AttributeData attribute = type.Attribute("DBusInterface")!;
        string name = attribute.Argument(0) as string ?? "";
        context.CheckName(
            context.At(site, attribute),
            "interface",
            name,
            NameRules.CheckInterface(name.AsSpan()),
            "Use a name such as 'org.example.Player'."
        );

        List<ISymbol> members = [];
        foreach (ISymbol member in MembersOf(type))
        {
            (!IsUnfinished(member) && CheckKind(member, context.At(site, member)) ? members : Rejected).Add(member);
        }

        List<ISymbol> others = members.FindAll(member => PropertyReader.NameOf(member) is null);
        var model = new InterfaceModel(name, type.ToTypeName())
        {
            Methods = ReadAll(others.OfType<IMethodSymbol>().Select(Alone), site, "method", parts =>
                _methods.ReadMethod((IMethodSymbol)parts[0], context.At(site, parts[0]))
            ),
            Properties = ReadAll(
                members
                    .Where(member => PropertyReader.NameOf(member) is not null)
                    .GroupBy(PropertyReader.NameOf, (_, parts) => parts.ToList()),
                site,
                "property",
                parts => _properties.Read(PropertyReader.NameOf(parts[0])!, parts, site)
            ),
            Signals = ReadAll(others.OfType<IEventSymbol>().Select(Alone), site, "signal", parts =>
                _methods.ReadSignal((IEventSymbol)parts[0], context.At(site, parts[0]))
            ),
        };
        return Elements.Describe(model, type);
    }

    private static List<ISymbol> Alone(ISymbol member) => [member];

    private static string? UnsupportedKind(ISymbol member) =>
        member switch
        {
            { IsStatic: true } => "is static and abstract. Remove 'static', or give it a body",
            { DeclaredAccessibility: not Accessibility.Public } => "is not public. Make it public",
            IPropertySymbol { IsIndexer: true } => "is an indexer. Write a method instead",
            IPropertySymbol { SetMethod.IsInitOnly: true } => "has an 'init' accessor. Use 'set', or only 'get'",
            IPropertySymbol property
                when new[] { property.GetMethod, property.SetMethod }.Any(accessor =>
                    accessor is { DeclaredAccessibility: not Accessibility.Public }
                ) => "has an accessor that is not public. Remove it, or make it public",
            IPropertySymbol { RefKind: not RefKind.None } or IMethodSymbol { RefKind: not RefKind.None } =>
                "returns a reference. Return a value",
            IMethodSymbol { IsVararg: true } => "takes '__arglist'. Use 'params' and an array",
            _ => null,
        };

    private bool CheckKind(ISymbol member, Site site) =>
        UnsupportedKind(member) is { } problem
            ? context.Report(site, Rules.UnsupportedMember, $"D-Bus has no counterpart for '{member.Display()}', which {problem}.")
            : context.Mention(site, member);

    private EquatableArray<T> ReadAll<T>(IEnumerable<List<ISymbol>> declarations, Site site, string kind, Func<List<ISymbol>, T?> read)
        where T : MemberModel
    {
        var names = new UniqueNames(context, kind);
        List<T> models = [];
        foreach (List<ISymbol> parts in declarations)
        {
            if (
                read(parts) is { } model
                && names.Add(
                    context.At(site, parts[0]),
                    parts[0],
                    model is MethodModel method ? $"{model.WireName}({method.InSignature})" : model.WireName
                )
            )
            {
                models.Add(model);
                Accepted.Add((model, parts[0]));
            }
            else
            {
                Rejected.AddRange(parts);
            }
        }

        return [.. models];
    }
}
