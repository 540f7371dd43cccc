using DBusGen.Generator.Symbols;
using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Compiler;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Xml;

/// <summary>Generates interfaces, proxies and stubs from <c>DBusXml</c> items.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class XmlGenerator : IIncrementalGenerator
{
    internal const string ReadStep = "ReadXml";
    internal const string UnitStep = "XmlUnits";

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var files = context
            .AdditionalTextsProvider.Combine(context.AnalyzerConfigOptionsProvider)
            .Select(static (pair, _) => XmlFile.From(pair.Left, pair.Right))
            .Where(static file => file is not null)
            .Select(static (file, cancellationToken) => file!.Read(cancellationToken))
            .WithTrackingName(ReadStep);

        var items = files.SelectMany(static (items, _) => items).Collect();

        var boundTypes = items
            .Select(static (items, _) => BoundTypeResolver.TypeNames(items))
            .Combine(context.CompilationProvider)
            .Select(static (pair, cancellationToken) => BoundTypeResolver.Resolve(pair.Left, pair.Right, cancellationToken));

        // Merging and naming need every file, so they run after any edit. Reading, above, and emitting, below, do not.
        var bindings = items.Combine(boundTypes).Select(static (pair, _) => XmlBinder.Bind(pair.Left, pair.Right));

        // The compiler compares outputs by position, so each file keeps its own list, which no other file can shift.
        var units = files
            .Combine(bindings)
            .SelectMany(static (pair, _) => pair.Right.UnitsOf(pair.Left[0].Document.Path))
            .WithTrackingName(UnitStep);

        LanguageVersionCheck.Report(context, hasXml: items.Select(static (items, _) => !items.IsEmpty));
        context.RegisterSourceOutput(LanguageVersionCheck.IfCompilable(context, units), static (output, unit) =>
        {
            foreach (var file in XmlEmitter.Emit(unit))
            {
                output.AddSource(file.HintName, file.Text);
            }
        });

        context.RegisterSourceOutput(bindings.SelectMany(static (bindings, _) => bindings.Problems), static (output, problem) =>
            output.ReportDiagnostic(XmlDiagnostics.Create(problem))
        );
    }
}
