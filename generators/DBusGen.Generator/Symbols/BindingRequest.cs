using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DBusGen.Generator.Symbols;

/// <summary>
/// An attribute that asks for an interface's classes: its own <c>DBusInterface</c>, or an assembly's <c>DBusBindings</c>.
/// </summary>
internal sealed record BindingRequest(INamedTypeSymbol Interface, AttributeData Attribute)
{
    public bool IsImported => Attribute.AttributeClass!.Name == "DBusBindingsAttribute";

    public GeneratedClasses Generate =>
        Attribute.Option("Generate") is int value ? (GeneratedClasses)value & GeneratedClasses.Both : GeneratedClasses.Both;

    /// <summary>The type that the classes go into, or null if they go into the namespace.</summary>
    public INamedTypeSymbol? Container =>
        !IsImported && Interface.ContainingType.SelfAndContainers().All(IsPartial) ? Interface.ContainingType : null;

    public static IEnumerable<BindingRequest> ImportsOf(IAssemblySymbol assembly) =>
        assembly
            .GetAttributes()
            .Named("DBusBindings")
            .Where(attribute => attribute.Argument(0) is INamedTypeSymbol)
            .Select(attribute => new BindingRequest((INamedTypeSymbol)attribute.Argument(0)!, attribute));

    public string NameOf(GeneratedClasses role) => Identifiers.WithoutInterfacePrefix(Interface.Name) + role;

    private static bool IsPartial(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.All(reference =>
            reference.GetSyntax() is TypeDeclarationSyntax declaration && declaration.Modifiers.Any(SyntaxKind.PartialKeyword)
        );
}
