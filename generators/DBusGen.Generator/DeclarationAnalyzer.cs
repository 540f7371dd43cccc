using System.Collections.Immutable;
using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DBusGen.Generator;

/// <summary>Reports the mistakes that the generator runs into, by reading declarations the way it does.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DeclarationAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Rules.All;

    public override void Initialize(AnalysisContext context)
    {
        // A file that another tool wrote can declare an interface too.
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(AnalyzeType, SymbolKind.NamedType);
        context.RegisterSyntaxNodeAction(AnalyzeAssemblyAttributes, SyntaxKind.CompilationUnit);
        context.RegisterCompilationStartAction(VariantCallCheck.Start);
        context.RegisterOperationAction(SilentWatchCheck.Check, OperationKind.Invocation);
    }

    private static void AnalyzeType(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.IsGeneratedByUs())
        {
            return;
        }

        List<Problem> problems = [];
        if (type.Attribute("DBusInterface") is { } attribute)
        {
            problems.AddRange(
                BindingReader.Read(new BindingRequest(type, attribute), context.Compilation, context.CancellationToken).Problems
            );
        }

        if (MarkedTypeReader.FirstMarker(type) is not null)
        {
            problems.AddRange(MarkedTypeReader.Read(type, context.Compilation, context.CancellationToken).Problems);
        }

        if (type.Attribute("DBusError") is not null)
        {
            problems.AddRange(ErrorReader.Read(type, context.Compilation, context.CancellationToken).Problems);
        }

        Report(problems, type, context.ReportDiagnostic);
    }

    private static void AnalyzeAssemblyAttributes(SyntaxNodeAnalysisContext context)
    {
        if (context.Node is not CompilationUnitSyntax { AttributeLists.Count: > 0 })
        {
            return;
        }

        IAssemblySymbol assembly = context.Compilation.Assembly;
        var converters = new ReadContext(context.Compilation, assembly, context.CancellationToken);
        Converter.AddFor(new Site(Location.None, assembly), assembly, converters);
        IEnumerable<Problem> problems = BindingRequest
            .ImportsOf(assembly)
            .Where(request => request.Attribute.ApplicationSyntaxReference?.SyntaxTree == context.Node.SyntaxTree)
            .SelectMany(request => BindingReader.Read(request, context.Compilation, context.CancellationToken).Problems)
            .Concat(converters.Problems);
        Report(problems.Where(problem => problem.Location.SourceTree == context.Node.SyntaxTree), assembly, context.ReportDiagnostic);
    }

    private static void Report(IEnumerable<Problem> problems, ISymbol owner, Action<Diagnostic> report)
    {
        HashSet<(Location, string)> reported = [];
        foreach (Problem problem in problems.Where(problem => problem.Owner.SameAs(owner)))
        {
            if (reported.Add((problem.Location, problem.Message)))
            {
                report(problem.ToDiagnostic());
            }
        }
    }
}
