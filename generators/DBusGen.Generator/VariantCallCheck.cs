using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Emit;
using DBusGen.Generator.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DBusGen.Generator;

/// <summary>Reports the calls of <c>Variant</c>'s generic methods for whose types the generator has written no code.</summary>
internal static class VariantCallCheck
{
    public static void Start(CompilationStartAnalysisContext start)
    {
        HashSet<string> generated =
        [
            .. start
                .Compilation.Assembly.GlobalNamespace.GetTypeMembers(VariantTypesEmitter.ClassName)
                .SelectMany(type => type.GetMembers(VariantTypesEmitter.MethodName).OfType<IMethodSymbol>())
                .SelectMany(method => method.Parameters, (_, parameter) => VariantCalls.KeyOf(parameter.Type)),
        ];
        start.RegisterSyntaxNodeAction(context => Check(context, generated), SyntaxKind.IdentifierName, SyntaxKind.GenericName);
    }

    private static void Check(SyntaxNodeAnalysisContext context, HashSet<string> generated)
    {
        if (
            !VariantCalls.MayBeOne(context.Node)
            || VariantCalls.FindMethod(context.Node, context.SemanticModel, context.CancellationToken) is not { } method
        )
        {
            return;
        }

        foreach (
            ITypeSymbol type in method.TypeArguments.Where(type =>
                VariantCalls.NeedsCode(type) && !generated.Contains(VariantCalls.KeyOf(type))
            )
        )
        {
            if (Explain(type, method, context) is { } message)
            {
                // Only a warning for the methods other than Create and Get, so that existing programs that call them keep compiling.
                DiagnosticSeverity severity = method.Name is "Create" or "Get" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
                context.ReportDiagnostic(Diagnostic.Create(Rules.VariantType, context.Node.GetLocation(), severity, null, null, message));
            }
        }
    }

    /// <summary>Null if the compiler, or the type's own declaration, reports the mistake.</summary>
    private static string? Explain(ITypeSymbol type, IMethodSymbol method, SyntaxNodeAnalysisContext context)
    {
        var reader = new SymbolReader(context.Compilation, context.CancellationToken);
        if (reader.ReadType(type) is not null)
        {
            string call = $"{method.Name}<{string.Join(", ", method.TypeArguments.Select(argument => argument.Display()))}>";
            return $"The generator cannot see the type '{type.Display()}' here, because it comes from generated code. Spell it out, as in '{call}'.";
        }

        return reader.Problems.FirstOrDefault(problem => problem.Owner is IAssemblySymbol) is { } cause
            ? $"A variant cannot hold '{type.Display()}'. {cause.Message}"
            : null;
    }
}
