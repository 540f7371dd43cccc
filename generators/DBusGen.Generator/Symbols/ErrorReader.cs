using System.Runtime.CompilerServices;
using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using DBusGen.Validation;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads <c>[DBusError]</c> classes.</summary>
internal static class ErrorReader
{
    // The symbol of a referenced assembly outlives edits to the project, so each is searched once.
    private static readonly ConditionalWeakTable<IAssemblySymbol, List<INamedTypeSymbol>> MarkedClasses = new();

    public static Reading<ErrorModel> Read(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellationToken)
    {
        var context = new ReadContext(compilation, compilation.Assembly, cancellationToken);
        return new Reading<ErrorModel>(Read(type, context), context.Problems);
    }

    /// <summary>The error classes that the compilation can use from its references.</summary>
    public static EquatableArray<ErrorModel> ReadReferences(Compilation compilation, CancellationToken cancellationToken) =>
        [
            .. compilation
                .SourceModule.ReferencedAssemblySymbols.Where(assembly =>
                    assembly.Modules.Any(module => module.ReferencedAssemblies.Any(reference => reference.Name == "DBusGen"))
                )
                .SelectMany(assembly => MarkedClasses.GetValue(assembly, static searched => [.. FindMarked(searched.GlobalNamespace)]))
                .Where(type => IsUnambiguous(type, compilation))
                .Select(type => Read(type, compilation, cancellationToken).Model)
                .OfType<ErrorModel>(),
        ];

    private static IEnumerable<INamedTypeSymbol> FindMarked(INamespaceSymbol @namespace) =>
        @namespace
            .AllTypes()
            .Where(type => type.TypeKind == TypeKind.Class && type.Attribute("DBusError") is not null)
            .Concat(@namespace.GetNamespaceMembers().SelectMany(FindMarked));

    // A name that two assemblies share, or that hides behind an extern alias, would not compile.
    private static bool IsUnambiguous(INamedTypeSymbol type, Compilation compilation)
    {
        INamedTypeSymbol outermost = type.SelfAndContainers().Last();
        return compilation
                .GetCompilationNamespace(outermost.ContainingNamespace)
                ?.GetTypeMembers(outermost.Name, 0)
                .Where(candidate => compilation.IsSymbolAccessibleWithin(candidate, compilation.Assembly))
                .ToList()
                is { Count: 1 } visible
            && visible[0].SameAs(outermost);
    }

    private static ErrorModel? Read(INamedTypeSymbol type, ReadContext context)
    {
        Site site = context.Start(type);
        AttributeData attribute = type.Attribute("DBusError")!;
        string name = attribute.Argument(0) as string ?? "";
        if (
            !context.CheckName(
                context.At(site, attribute),
                "error",
                name,
                NameRules.CheckInterface(name.AsSpan()),
                "Use a name such as 'org.example.Error.NotFound'."
            ) || !context.MentionType(site, type)
        )
        {
            return null;
        }

        IParameterSymbol? message = type
            .InstanceConstructors.Where(constructor => context.CanCall(constructor) && !constructor.IsObsoleteAsError())
            .SelectMany(constructor => constructor.Parameters.Where(parameter => CanTakeMessage(parameter, constructor)))
            .OrderBy(parameter => parameter.Name != "message")
            .ThenBy(parameter => ((IMethodSymbol)parameter.ContainingSymbol).Parameters.Length)
            .FirstOrDefault();
        string? problem = type switch
        {
            _ when !type.DerivesFrom("System", "Exception") => "is not an exception. Derive it from 'Exception'",
            { IsAbstract: true } or { IsGenericType: true } => "is abstract or generic, so a proxy cannot create it. Mark a concrete class",
            _ when type.SelfAndBases()
                    .SelectMany(part => part.GetMembers())
                    .Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true }) =>
                "has required members, but an error carries only a message. Remove 'required'",
            _ when message is null => $"has no constructor that a proxy can call. Add 'public {type.Name}(string message)'",
            _ => null,
        };
        if (problem is not null)
        {
            context.Report(site, Rules.InvalidError, $"'{type.Display()}' {problem}.");
            return null;
        }

        context.Mention(site, message!.ContainingSymbol);
        return new ErrorModel(name, type.ToTypeName(), message.Name, type.SelfAndBases().Count())
        {
            SuppressedWarnings = [.. context.SuppressedWarnings],
            ExactArguments = ConstructorCall.ExactArguments((IMethodSymbol)message.ContainingSymbol, [message]),
        };
    }

    private static bool CanTakeMessage(IParameterSymbol parameter, IMethodSymbol constructor) =>
        parameter is { Type.SpecialType: SpecialType.System_String, RefKind: RefKind.None }
        && constructor.Parameters.All(other => other.IsOptional || other.SameAs(parameter));
}
