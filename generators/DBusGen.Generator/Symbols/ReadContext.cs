using System.Collections.Immutable;
using DBusGen.Generator.Diagnostics;
using DBusGen.Validation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DBusGen.Generator.Symbols;

/// <summary>
/// What the readers of one declaration share: the compilation, the problems so far, and the checks that all of them make.
/// </summary>
/// <param name="compilation">The compilation that gets the generated code.</param>
/// <param name="within">The type or assembly that the generated code goes into.</param>
/// <param name="cancellationToken">Stops the reading.</param>
internal sealed class ReadContext(Compilation compilation, ISymbol within, CancellationToken cancellationToken)
{
    public Compilation Compilation => compilation;

    public CancellationToken CancellationToken => cancellationToken;

    public List<Problem> Problems { get; } = [];

    /// <summary>The custom ids of the obsolete and experimental symbols that generated code will mention.</summary>
    public SortedSet<string> SuppressedWarnings { get; } = new(StringComparer.Ordinal);

    /// <summary>
    /// Whether a type could not be found. If another generator supplies it, neither the compiler nor the analyzer will object.
    /// </summary>
    public bool HasMissingType { get; private set; }

    /// <summary>Notes and tells whether a type, or one of its base classes, could not be found.</summary>
    public bool IsMissing(ITypeSymbol? type)
    {
        bool isMissing = type is not null && type.SelfAndBases().Any(part => part.TypeKind == TypeKind.Error);
        HasMissingType |= isMissing;
        return isMissing;
    }

    public bool IsLocal(ISymbol symbol) => symbol.ContainingAssembly.SameAs(compilation.Assembly);

    public SyntaxNode? SyntaxOf(ISymbol symbol) =>
        IsLocal(symbol) ? symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellationToken) : null;

    public Site Start(ISymbol owner) => new(IsLocal(owner) ? owner.Locations.FirstOrDefault() ?? Location.None : Location.None, owner);

    /// <summary>Moves into a type's declaration, which answers for its own problems if the analyzer reads it for its own sake.</summary>
    public Site Enter(Site site, INamedTypeSymbol type) =>
        IsLocal(type) && type.IsAsDeclared() && (type.Attribute("DBusInterface") ?? MarkedTypeReader.FirstMarker(type)) is not null
            ? Start(type)
            : new Site(site.Location, site.Owner) { Inside = type.Display() };

    public Site At(Site site, ISymbol symbol) => Move(site, symbol, symbol.Locations.FirstOrDefault());

    /// <summary>Moves to the type in the declaration of a parameter, property, field, event or method.</summary>
    public Site AtTypeOf(Site site, ISymbol symbol) =>
        Move(site, symbol, TypeSyntaxOf(SyntaxOf(symbol))?.GetLocation() ?? symbol.Locations.FirstOrDefault());

    public Site At(Site site, AttributeData attribute) =>
        site.Inside is null && attribute.ApplicationSyntaxReference is { } reference && compilation.ContainsSyntaxTree(reference.SyntaxTree)
            ? site with
            {
                Location = Location.Create(reference.SyntaxTree, reference.Span),
            }
            : site;

    /// <summary>Records a problem, and returns false so that a check can end with it.</summary>
    public bool Report(Site site, DiagnosticDescriptor rule, string message, params Fix?[] fixes)
    {
        Problems.Add(
            new Problem(
                rule,
                site.Location,
                site.Inside is null ? message : $"In '{site.Inside}': {message}",
                site.Owner,
                fixes.OfType<Fix>().ToImmutableArray()
            )
        );
        return false;
    }

    /// <summary>Whether generated code can call a member of a type that it can see.</summary>
    public bool CanCall(ISymbol? member) =>
        member?.DeclaredAccessibility switch
        {
            Accessibility.Public => true,
            Accessibility.Internal or Accessibility.ProtectedOrInternal => IsLocal(member)
                || member.ContainingAssembly.GivesAccessTo(compilation.Assembly),
            _ => false,
        };

    public bool CanSee(ITypeSymbol type) => compilation.IsSymbolAccessibleWithin(type, within);

    /// <summary>Checks that generated code can name a type and its type arguments.</summary>
    public bool MentionType(Site site, ITypeSymbol type)
    {
        if (type is not INamedTypeSymbol named)
        {
            return type is not IArrayTypeSymbol array || MentionType(site, array.ElementType);
        }

        if (IsMissing(type))
        {
            return false;
        }

        if (IsLocal(type) && named.SelfAndContainers().Any(SymbolExtensions.IsGeneratedByUs))
        {
            return Report(
                site,
                Rules.DeclaredByXml,
                $"'{type.Display()}' is generated in this project, and a generator cannot see generated code. "
                    + "Declare the type in C#, or move its DBusXml item to a project that this one references."
            );
        }

        if (!CanSee(type) || named.SelfAndContainers().Any(part => part.IsFileLocal))
        {
            return Report(
                site,
                Rules.Unreachable,
                $"Generated code cannot see '{type.Display()}'. Make it {(IsLocal(type) ? "internal or public" : "public")}."
            );
        }

        return named
            .SelfAndContainers()
            .All(part => Mention(site, part) && part.TypeArguments.All(argument => MentionType(site, argument)));
    }

    /// <summary>Checks that using a symbol is no error, and notes the warning that it may cause.</summary>
    public bool Mention(Site site, ISymbol symbol)
    {
        SuppressedWarnings.UnionWith(UseWarnings.Of(symbol));

        // An obsolete setter counts only on an interface: a member of a class or struct may be set through a constructor instead.
        bool isUnusable = UseWarnings
            .SelfAndAccessors(symbol)
            .Where(part =>
                part is not IMethodSymbol { MethodKind: MethodKind.PropertySet, ContainingType.TypeKind: not TypeKind.Interface }
            )
            .Any(SymbolExtensions.IsObsoleteAsError);
        return !isUnusable
            || Report(
                site,
                Rules.Unreachable,
                $"Generated code cannot use '{symbol.Display()}', which is obsolete as an error. Use [Obsolete] without 'error: true'."
            );
    }

    /// <summary>Checks a signature against the specification's limits, and against the <c>DBusSignature</c> among the attributes.</summary>
    public bool CheckSignature(Site site, string subject, string signature, IEnumerable<AttributeData> attributes)
    {
        if (SignatureRules.Check(signature.AsSpan()) is { } rule)
        {
            return Report(
                site,
                Rules.SignatureLimit,
                $"The signature of {subject} is over the limits: {rule}. Send less at once, or part of it in a [DBusDictionary] type."
            );
        }

        if (attributes.Find("DBusSignature") is not { } attribute || (attribute.Argument(0) as string) == signature)
        {
            return true;
        }

        site = At(site, attribute);
        return Report(
            site,
            Rules.SignatureMismatch,
            $"The signature of {subject} is '{signature}', not '{attribute.Argument(0)}'. Change the C# types, or state the new signature.",
            Fix.Replace($"State the signature '{signature}'", (site.Node as AttributeSyntax)?.ArgumentList, $"(\"{signature}\")")
        );
    }

    public bool CheckName(Site site, string kind, string name, string? brokenRule, string advice) =>
        brokenRule is null || Report(site, Rules.InvalidName, $"'{name}' is not a valid D-Bus {kind} name: {brokenRule}. {advice}");

    private static TypeSyntax? TypeSyntaxOf(SyntaxNode? declaration) =>
        declaration switch
        {
            ParameterSyntax parameter => parameter.Type,
            BasePropertyDeclarationSyntax property => property.Type,
            MethodDeclarationSyntax method => method.ReturnType,
            VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax variable } => variable.Type,
            _ => null,
        };

    private Site Move(Site site, ISymbol symbol, Location? location) =>
        site.Inside is null && IsLocal(symbol) && location is not null ? site with { Location = location }
        : symbol is IParameterSymbol ? site
        : site with { Inside = symbol.Display() };
}
