using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DBusGen.Generator.Symbols;

/// <summary>Checks that a proxy or stub can be declared beside the types that are already there.</summary>
internal sealed class ClassNameCheck(BindingRequest request, Site site, ReadContext context)
{
    private readonly INamespaceSymbol? _namespace = FindNamespace(
        context.Compilation.Assembly.GlobalNamespace,
        request.Interface.ContainingNamespace
    );

    /// <summary>The classes whose accessibility a part written by the user states.</summary>
    public GeneratedClasses HasOwnAccessibility { get; private set; }

    /// <summary>Returns the classes that are asked for and free to be declared.</summary>
    public GeneratedClasses Run()
    {
        int problems = context.Problems.Count;
        GeneratedClasses free = GeneratedClasses.None;
        foreach (
            GeneratedClasses role in new[] { GeneratedClasses.Proxy, GeneratedClasses.Stub }.Where(role => request.Generate.HasFlag(role))
        )
        {
            if (CheckRivals(role) && CheckReferences(role) && CheckParts(role))
            {
                free |= role;
            }
        }

        // One cause often blocks the names of both proxy and stub, so drop the second report.
        if (context.Problems.Count > problems + 1)
        {
            context.Problems.RemoveAt(problems + 1);
        }

        return free;
    }

    private static INamespaceSymbol? FindNamespace(INamespaceSymbol root, INamespaceSymbol wanted) =>
        wanted.IsGlobalNamespace
            ? root
            : FindNamespace(root, wanted.ContainingNamespace)?.GetMembers(wanted.Name).OfType<INamespaceSymbol>().FirstOrDefault();

    private bool Fail(string message, Fix? fix = null) => context.Report(site, Rules.NameTaken, message, fix);

    /// <summary>Of the interfaces that would give a class the same name and place, only the first gets it.</summary>
    private bool CheckRivals(GeneratedClasses role)
    {
        string stem = Identifiers.WithoutInterfacePrefix(request.Interface.Name);
        IEnumerable<BindingRequest> declared = (_namespace?.AllTypes() ?? [])
            .Where(type =>
                type.Name.EndsWith(stem, StringComparison.Ordinal)
                && !type.IsGenericType
                && !type.IsGeneratedByUs()
                && type.Attribute("DBusInterface") is not null
            )
            .Select(type => new BindingRequest(type, type.Attribute("DBusInterface")!))
            .OrderBy(other => other.Interface.Qualified(), StringComparer.Ordinal);
        BindingRequest first = declared
            .Concat(BindingRequest.ImportsOf(context.Compilation.Assembly))
            .FirstOrDefault(other =>
                other.Generate.HasFlag(role)
                && other.NameOf(role) == request.NameOf(role)
                && other.Container.SameAs(request.Container)
                && other.Interface.NamespaceName() == request.Interface.NamespaceName()
            )
            ?? request;
        return first.Attribute == request.Attribute
            || Fail(
                first.Interface.SameAs(request.Interface)
                    ? $"'{request.NameOf(role)}' is already asked for. Remove this attribute."
                    : $"'{request.NameOf(role)}' is already generated for '{first.Interface.ToDisplayString()}'. Rename one of the interfaces, or move it to another namespace or into a partial class."
            );
    }

    private bool CheckReferences(GeneratedClasses role) =>
        !request.IsImported
        || !request.Interface.ContainingNamespace.GetTypeMembers(request.NameOf(role), 0).Any(context.CanSee)
        || Fail(
            $"'{request.Interface.ContainingAssembly.Name}' already has '{request.NameOf(role)}'. Use that class, or set 'Generate' to ask only for what is missing."
        );

    private bool CheckParts(GeneratedClasses role)
    {
        string name = request.NameOf(role);
        if (request.Container?.Name == name)
        {
            return Fail($"'{name}' cannot be generated inside a class of the same name. Rename one of the two.");
        }

        IEnumerable<SyntaxNode> parts = (
            ((INamespaceOrTypeSymbol?)request.Container ?? _namespace)?.GetMembers(name) ?? Enumerable.Empty<ISymbol>()
        )
            .Where(member => member is not INamedTypeSymbol { Arity: > 0 })
            .SelectMany(member => member.DeclaringSyntaxReferences.Where(part => !IsGenerated(member, part)))
            .Select(part => part.GetSyntax(context.CancellationToken));
        foreach (SyntaxNode part in parts)
        {
            if (part is not ClassDeclarationSyntax { ParameterList: null } declaration || !CanExtend(declaration))
            {
                return Fail(
                    $"'{name}' is the name of the generated class, and the existing declaration cannot be a part of it. Rename one, or declare it as just 'partial class {name}'."
                );
            }

            if (!declaration.Modifiers.Any(SyntaxKind.PartialKeyword))
            {
                return Fail(
                    $"'{name}' is the name of the generated class. Rename the existing class, or make it partial to add to the generated one.",
                    Fix.MakePartial(part)
                );
            }

            if (declaration.Modifiers.Any(modifier => SyntaxFacts.IsAccessibilityModifier(modifier.Kind())))
            {
                HasOwnAccessibility |= role;
            }
        }

        return true;
    }

    // The analyzer, unlike the generator, sees the generated part too.
    private static bool IsGenerated(ISymbol type, SyntaxReference part) =>
        type.GetAttributes()
            .Any(attribute => attribute.IsOurGeneratedCode() && attribute.ApplicationSyntaxReference?.SyntaxTree == part.SyntaxTree);

    private bool CanExtend(ClassDeclarationSyntax declaration) =>
        !declaration.Modifiers.Any(modifier =>
            modifier.Kind() switch
            {
                SyntaxKind.StaticKeyword or SyntaxKind.AbstractKeyword or SyntaxKind.FileKeyword => true,
                SyntaxKind.PublicKeyword => request.Container is null
                    ? !request.Interface.IsVisibleEverywhere()
                    : request.Interface.DeclaredAccessibility != Accessibility.Public,
                _ => false,
            }
        );
}
