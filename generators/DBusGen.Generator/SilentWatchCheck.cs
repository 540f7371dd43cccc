using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace DBusGen.Generator;

/// <summary>Reports a watch of a property whose changes are declared not to be announced.</summary>
internal static class SilentWatchCheck
{
    public static void Check(OperationAnalysisContext context)
    {
        var call = (IInvocationOperation)context.Operation;
        if (
            call.TargetMethod is not { Name: "WatchAsync", ContainingNamespace.Name: "DBusGen" }
            || call.Instance
                is not IPropertyReferenceOperation
                {
                    Property: { ContainingType: { Name: "PropertySet", ContainingType: { } proxy } } handle
                }
        )
        {
            return;
        }

        ISymbol[] declared =
        [
            .. proxy.AllInterfaces.SelectMany(type => type.GetMembers(handle.Name).Concat(type.GetMembers($"Get{handle.Name}Async"))),
        ];
        if (declared is [var property] && ReadMode(property) is "False" or "Const")
        {
            string message =
                $"The service does not announce changes of '{handle.Name}', so this watch gives a new value only when the service restarts. "
                + "Call GetAsync whenever you need the value.";
            context.ReportDiagnostic(Diagnostic.Create(Rules.SilentWatch, call.Syntax.GetLocation(), message));
        }
    }

    private static string? ReadMode(ISymbol property)
    {
        TypedConstant? mode = property
            .Attribute("DBusProperty")
            ?.NamedArguments.FirstOrDefault(argument => argument.Key == "EmitsChanged")
            .Value;
        return mode?.Type?.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => Equals(field.ConstantValue, mode.Value.Value))?.Name;
    }
}
