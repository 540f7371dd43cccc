using DBusGen.Generator.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DBusGen.Generator.Symbols;

/// <summary>Replaces the many errors that generated code would cause under an old C# version with one that names the cause.</summary>
internal static class LanguageVersionCheck
{
    /// <summary>Passes the models on if the project can compile their code.</summary>
    public static IncrementalValuesProvider<T> IfCompilable<T>(
        IncrementalGeneratorInitializationContext context,
        IncrementalValuesProvider<T> models
    ) => models.Combine(TooOldVersion(context)).Where(static pair => pair.Right is null).Select(static (pair, _) => pair.Left);

    /// <summary>Reports once, and only in a project that asks for generated code. An analyzer would not run beside other errors.</summary>
    public static void Report(IncrementalGeneratorInitializationContext context, IncrementalValueProvider<bool> hasXml)
    {
        IncrementalValueProvider<bool> asks = hasXml;
        foreach (string marker in MarkedTypeReader.Markers.Concat(["DBusInterface", "DBusBindings"]))
        {
            asks = context
                .SyntaxProvider.ForAttributeWithMetadataName($"DBusGen.{marker}Attribute", static (_, _) => true, static (_, _) => true)
                .Collect()
                .Combine(asks)
                .Select(static (pair, _) => pair.Right || !pair.Left.IsEmpty);
        }

        context.RegisterSourceOutput(asks.Combine(TooOldVersion(context)), static (output, pair) =>
        {
            if (pair is (true, { } version))
            {
                string message =
                    $"DBusGen generates C# 12, but this project uses C# {version}. Set <LangVersion> to 12 or later, or remove it.";
                output.ReportDiagnostic(Diagnostic.Create(Rules.OldLanguage, Location.None, message));
            }
        });
    }

    private static IncrementalValueProvider<string?> TooOldVersion(IncrementalGeneratorInitializationContext context) =>
        context.ParseOptionsProvider.Select(
            static (options, _) =>
                options is CSharpParseOptions { LanguageVersion: < LanguageVersion.CSharp12 and var version }
                    ? version.ToDisplayString()
                    : null
        );
}
