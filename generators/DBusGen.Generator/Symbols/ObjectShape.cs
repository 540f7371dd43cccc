using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>A property or field that travels, with the constructor parameter that sets it, if any.</summary>
internal sealed record DataMember(ISymbol Symbol, ITypeSymbol Type, IParameterSymbol? Parameter = null)
{
    /// <summary>The most derived first. Each may declare only one accessor, and adds to the attributes.</summary>
    public IReadOnlyList<ISymbol> Overrides { get; init; } = [];

    public bool IsRequired =>
        Overrides.Append(Symbol).Any(symbol => symbol is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true });

    public bool IsIgnored => Attributes.Find("DBusIgnore") is not null;

    /// <summary>Includes the parameter's attributes, which is where those of a positional record land.</summary>
    public IReadOnlyList<AttributeData> Attributes =>
        [
            .. Overrides.Append(Symbol).SelectMany(symbol => symbol.GetAttributes()),
            .. Parameter?.GetAttributes() ?? Enumerable.Empty<AttributeData>(),
        ];
}

/// <summary>Finds which members of a record, class or struct travel, and how to create it from them.</summary>
internal sealed class ObjectShape(INamedTypeSymbol type, Site site, ReadContext context)
{
    /// <summary>Set by <see cref="FindMembers"/>.</summary>
    public EquatableArray<ExactArgument> ExactArguments { get; private set; }

    public List<DataMember>? FindMembers()
    {
        if (type.IsAbstract || type.IsStatic)
        {
            Fail(site, $"'{type.Display()}' cannot be created when it is received. Use a class that is neither abstract nor static.");
            return null;
        }

        List<DataMember> all = Declared();
        List<DataMember> candidates = all.FindAll(member => IsPublic(member) && !member.IsIgnored);
        (IMethodSymbol? constructor, List<DataMember>? members) = type
            .InstanceConstructors.Where(constructor => context.CanCall(constructor) && !constructor.IsObsoleteAsError())
            .Select(constructor => (Constructor: constructor, Members: Match(constructor, candidates)))
            .Where(match => match.Members is not null)
            .OrderBy(match => match.Members!.Count(IsLost))
            .ThenByDescending(match => match.Members!.Count(member => member.Parameter is not null))
            .ThenBy(match => match.Constructor.Parameters.Length)
            .FirstOrDefault();
        if (members is null)
        {
            Fail(
                site,
                $"'{type.Display()}' has no constructor that its members can fill. "
                    + "Add a public one that takes nothing, or name each parameter after the public property or field that it sets."
            );
            return null;
        }

        ExactArguments = ConstructorCall.ExactArguments(
            constructor,
            [.. members.Select(member => member.Parameter).OfType<IParameterSymbol>()]
        );
        bool isValid = context.Mention(site, constructor);
        foreach (DataMember member in members.Where(IsLost))
        {
            isValid = Fail(
                context.At(site, member.Symbol),
                $"'{member.Symbol.Display()}' cannot be set when it is received. "
                    + "Give it a public 'set' or 'init', or a constructor parameter of the same name, or mark it [DBusIgnore]."
            );
        }

        foreach (DataMember member in all.Except(candidates))
        {
            isValid &= CheckLeftOut(member, constructor);
        }

        return isValid ? members.FindAll(member => member.Parameter is not null || IsSettable(member)) : null;
    }

    private static bool IsPublic(DataMember member) =>
        (member.Symbol is IPropertySymbol property ? property.GetMethod : member.Symbol)?.DeclaredAccessibility == Accessibility.Public;

    private static bool HasOurAttribute(DataMember member) =>
        member.Attributes.Any(attribute => attribute.AttributeClass?.NamespaceName() == "DBusGen");

    // A property that only computes its value holds no data to lose.
    private static bool IsComputed(DataMember member) =>
        !HasOurAttribute(member) && member.Overrides.Append(member.Symbol).All(HasNoStorage);

    private static bool HasNoStorage(ISymbol symbol) =>
        symbol is IPropertySymbol { SetMethod: null, GetMethod: { } getter } property
        && !property.ContainingType.GetMembers().Any(other => other is IFieldSymbol field && field.AssociatedSymbol.SameAs(property))
        && !IsCompilerGenerated(getter);

    private static bool IsCompilerGenerated(ISymbol symbol) =>
        symbol
            .GetAttributes()
            .Any(attribute => attribute.AttributeClass.Is("System.Runtime.CompilerServices", "CompilerGeneratedAttribute"));

    /// <summary>
    /// A record's positional members come first, even those that its body declares again. In metadata only <c>Deconstruct</c> shows them.
    /// </summary>
    private static IEnumerable<ISymbol> InOrder(ITypeSymbol part)
    {
        IMethodSymbol? positional = part.GetMembers("Deconstruct")
            .OfType<IMethodSymbol>()
            .FirstOrDefault(method => method.IsImplicitlyDeclared || IsCompilerGenerated(method));
        return part.GetMembers()
            .OrderBy(member => positional?.Parameters.FirstOrDefault(parameter => parameter.Name == member.Name)?.Ordinal ?? int.MaxValue);
    }

    private bool IsSettable(DataMember member) =>
        member.Symbol is IPropertySymbol { SetMethod: { } setter }
            ? context.CanCall(setter) && !setter.IsObsoleteAsError()
            : member.Symbol is IFieldSymbol { IsReadOnly: false };

    private bool IsLost(DataMember member) => member.Parameter is null && !IsSettable(member) && !IsComputed(member);

    private bool Fail(Site at, string message) => context.Report(at, Rules.NotConstructible, message);

    /// <summary>The properties and fields, those of base classes first. One that hides another takes its place.</summary>
    private List<DataMember> Declared()
    {
        List<DataMember> members = [];
        foreach (
            ISymbol symbol in type.SelfAndBases()
                .Reverse()
                .SelectMany(InOrder)
                .Where(symbol => !symbol.IsStatic && symbol.CanBeReferencedByName)
        )
        {
            if (((symbol as IPropertySymbol)?.Type ?? (symbol as IFieldSymbol)?.Type) is not { } memberType)
            {
                continue;
            }

            int earlier = members.FindIndex(member => member.Symbol.Name == symbol.Name);
            if (earlier < 0)
            {
                members.Add(new DataMember(symbol, memberType));
            }
            else if (symbol.IsOverride)
            {
                members[earlier] = members[earlier] with { Overrides = [symbol, .. members[earlier].Overrides] };
            }
            else if (context.CanCall(symbol))
            {
                members[earlier] = new DataMember(symbol, memberType);
            }
        }

        return members;
    }

    private List<DataMember>? Match(IMethodSymbol constructor, List<DataMember> candidates)
    {
        List<DataMember> members = [.. candidates];
        foreach (IParameterSymbol parameter in constructor.Parameters)
        {
            int index = IndexOf(parameter, members, StringComparison.Ordinal) is >= 0 and var exact
                ? exact
                : IndexOf(parameter, members, StringComparison.OrdinalIgnoreCase);
            if (index >= 0 && parameter.RefKind is RefKind.None or RefKind.In)
            {
                members[index] = members[index] with { Parameter = parameter };
            }
            else if (!parameter.IsOptional)
            {
                return null;
            }
        }

        return members;
    }

    private int IndexOf(IParameterSymbol parameter, List<DataMember> members, StringComparison comparison) =>
        members.FindIndex(member =>
            member.Parameter is null
            && member.Symbol.Name.Equals(parameter.Name, comparison)
            && (member.Type.TypeKind == TypeKind.Error || context.Compilation.HasImplicitConversion(member.Type, parameter.Type))
        );

    private bool CheckLeftOut(DataMember member, IMethodSymbol constructor)
    {
        Site at = context.At(site, member.Symbol);
        if (
            member.IsRequired
            && !constructor
                .GetAttributes()
                .Any(attribute => attribute.AttributeClass.Is("System.Diagnostics.CodeAnalysis", "SetsRequiredMembersAttribute"))
        )
        {
            return Fail(
                at,
                $"'{member.Symbol.Display()}' is required but does not travel. Remove 'required', or make it public and not ignored."
            );
        }

        return member.IsIgnored
            || !HasOurAttribute(member)
            || context.Report(
                at,
                Rules.Unreachable,
                $"'{member.Symbol.Display()}' has a D-Bus attribute, but only members that anyone can read travel. Make it public."
            );
    }
}
