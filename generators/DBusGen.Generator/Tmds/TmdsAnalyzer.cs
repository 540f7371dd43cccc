using System.Collections.Immutable;
using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Naming;
using DBusGen.Generator.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace DBusGen.Generator.Tmds;

/// <summary>Finds declarations that are written for Tmds.DBus, and would compile here but send something else.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class TmdsAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(Rules.TmdsInterface, Rules.HalfPorted, Rules.TmdsMeaning, Rules.TmdsProxy);

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(Analyze, SymbolKind.NamedType);
        context.RegisterOperationAction(AnalyzeCall, OperationKind.Invocation);
    }

    /// <summary>The call compiles with any type, and throws only when it runs.</summary>
    private static void AnalyzeCall(OperationAnalysisContext context)
    {
        if (
            ((IInvocationOperation)context.Operation).TargetMethod is { Name: "CreateProxy", TypeArguments: [var type] } method
            && method.NamespaceName() == TmdsShapes.Namespace
            && type.Attribute("DBusInterface") is not null
            && type.GetAttributes().FindTmds("DBusInterface") is null
        )
        {
            string message =
                $"'{type.Name}' is declared for DBusGen, so this call throws. Write 'new {Identifiers.WithoutInterfacePrefix(type.Name)}Proxy(connection, name, path)' with a DBusConnection, and catch DBusGen's DBusException.";
            context.ReportDiagnostic(Diagnostic.Create(Rules.TmdsProxy, context.Operation.Syntax.GetLocation(), message));
        }
    }

    private static void Analyze(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.GetAttributes().IsEmpty || type.IsGeneratedByUs())
        {
            return;
        }

        if (type.GetAttributes().FindTmds("DBusInterface") is not null)
        {
            Report(context, Rules.TmdsInterface, type, $"'{type.Name}' is declared for Tmds.DBus. The code fix rewrites it for DBusGen.");
        }
        else if (type.Attribute("DBusInterface") is not null)
        {
            AnalyzeInterface(context, type);
        }
        else if (type.Attribute("DBusDictionary") is not null)
        {
            AnalyzeDictionary(context, type);
        }
    }

    private static void AnalyzeInterface(SymbolAnalysisContext context, INamedTypeSymbol type)
    {
        if (DescribeLeftovers(type).Distinct().ToList() is { Count: > 0 } leftovers)
        {
            Report(
                context,
                Rules.HalfPorted,
                type,
                $"'{type.Name}' is still written for Tmds.DBus: {string.Join("; ", leftovers)}. The code fix finishes the port."
            );
        }

        foreach (ISymbol member in type.GetMembers())
        {
            if (
                member is IEventSymbol
                {
                    Type: INamedTypeSymbol { Name: "Action", TypeArguments: [INamedTypeSymbol { IsTupleType: true }] }
                }
            )
            {
                Report(
                    context,
                    Rules.TmdsMeaning,
                    member,
                    $"'{member.Name}' carries one struct. If the signal has several arguments, as Tmds.DBus would take it, give Action a type for each."
                );
            }
            else if (
                member is IMethodSymbol method
                && TmdsShapes.ResultOf(method) is { } result
                && TmdsShapes.IsStruct(result)
                && UsesTmds(context.Compilation)
            )
            {
                Report(
                    context,
                    Rules.TmdsMeaning,
                    member,
                    $"'{member.Name}' returns one struct. If the method has several results, as Tmds.DBus would take it, return a tuple."
                );
            }
        }
    }

    private static IEnumerable<string> DescribeLeftovers(INamedTypeSymbol type)
    {
        if (TmdsShapes.FindPropertyMethods(type).Select(method => method.Name).Distinct().ToList() is { Count: > 0 } accessors)
        {
            yield return $"{string.Join(", ", accessors)} would call methods of that name, and not reach the properties (if the service really has them, rename the parameter 'prop')";
        }

        foreach (IMethodSymbol method in type.GetMembers().OfType<IMethodSymbol>().Where(method => method.IsAbstract))
        {
            if (TmdsShapes.IsWatch(method))
            {
                yield return "a signal is an event, and not a Watch method";
            }

            if (
                method.GetReturnTypeAttributes().FindTmds("Argument") is not null
                && TmdsShapes.ResultOf(method) is INamedTypeSymbol { IsTupleType: true }
                && method.GetReturnTypeAttributes().FindOurs("DBusStruct") is null
            )
            {
                yield return "[return: Argument] is ignored, so a tuple would be several results";
            }
        }
    }

    private static void AnalyzeDictionary(SymbolAnalysisContext context, INamedTypeSymbol type)
    {
        foreach (IFieldSymbol field in TmdsShapes.FieldsOf(type))
        {
            if (field is { DeclaredAccessibility: Accessibility.Public, Name: ['_', .. var key] } && field.Attribute("DBusMember") is null)
            {
                Report(
                    context,
                    Rules.TmdsMeaning,
                    field,
                    $"The key of '{field.Name}' is exactly that. Tmds.DBus would have read '{key.Replace('_', '-')}': for that, add [DBusMember]."
                );
            }
        }
    }

    // A struct as a result is common, and is only worth a word to somebody who is porting.
    private static bool UsesTmds(Compilation compilation) =>
        compilation.ReferencedAssemblyNames.Any(assembly => assembly.Name == TmdsShapes.Namespace);

    private static void Report(SymbolAnalysisContext context, DiagnosticDescriptor rule, ISymbol symbol, string message) =>
        context.ReportDiagnostic(Diagnostic.Create(rule, symbol.Locations[0], message));
}
