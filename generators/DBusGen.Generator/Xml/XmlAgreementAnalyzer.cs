using System.Collections.Immutable;
using DBusGen.Generator.Model;
using DBusGen.Generator.Symbols;
using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Compiler;
using DBusGen.Generator.Xml.Documents;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DBusGen.Generator.Xml;

/// <summary>Checks each <c>[DBusInterface(Xml = "...")]</c> against its file.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class XmlAgreementAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(XmlDiagnostics.Describe(XmlRule.TiedXmlNotFound), XmlDiagnostics.Describe(XmlRule.DisagreesWithXml));

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(Analyze, SymbolKind.NamedType);
    }

    private static void Analyze(SymbolAnalysisContext context)
    {
        if (
            context.Symbol is not INamedTypeSymbol { TypeKind: TypeKind.Interface } type
            || type.Attribute("DBusInterface") is not { } attribute
            || attribute.Option("Xml") is not string reference
        )
        {
            return;
        }

        if (FindDescription(context, reference, attribute.Argument(0) as string ?? "", out string failure) is not { } source)
        {
            var location = attribute.ApplicationSyntaxReference?.GetSyntax(context.CancellationToken).GetLocation() ?? type.Locations[0];
            context.ReportDiagnostic(XmlDiagnostics.Create(XmlRule.TiedXmlNotFound, location, failure));
            return;
        }

        // An interface that cannot be read has diagnostics of its own.
        var reader = new SymbolReader(context.Compilation, context.CancellationToken);
        bool isClient = new BindingRequest(type, attribute).Generate == GeneratedClasses.Proxy;
        foreach (var difference in reader.ReadInterface(type) is { } model ? Agreement.Compare(model, source, isClient) : [])
        {
            var culprit = (difference.Member is { } member ? reader.SymbolOf(member) : null) ?? type;
            context.ReportDiagnostic(
                XmlDiagnostics.Create(XmlRule.DisagreesWithXml, culprit.Locations[0], difference.Message, difference.Place)
            );
        }
    }

    private static SourceInterface? FindDescription(SymbolAnalysisContext context, string reference, string name, out string failure)
    {
        XmlFile[] files =
        [
            .. context
                .Options.AdditionalFiles.Select(text => XmlFile.From(text, context.Options.AnalyzerConfigOptionsProvider))
                .OfType<XmlFile>(),
        ];

        // Leading ".." segments say nothing about how a path ends.
        string ending = $"/{string.Join("/", IncludeResolver.Normalize(reference).Split('/').SkipWhile(segment => segment == ".."))}";
        XmlFile[] matches =
        [
            .. files.Where(file => $"/{IncludeResolver.Normalize(file.Text.Path)}".EndsWith(ending, StringComparison.Ordinal)),
        ];
        if (matches is not [var match])
        {
            failure =
                matches.Length == 0
                    ? $"No DBusXml item ends in {XmlProblem.Quote(reference)}. Add <DBusXml Include=\"{XmlProblem.Printable(reference)}\" CheckOnly=\"true\" /> to the project."
                    : $"{XmlProblem.Quote(reference)} could be {matches[0].Text.Path} or {matches[1].Text.Path}. Give more of the path.";
            return null;
        }

        var document = match.ReadDocument(context.CancellationToken);
        SourceInterface[] descriptions = [.. document.Interfaces.Where(source => source.Name == name)];
        failure =
            $"{document.Path} {(document.IsUnreadable ? "cannot be read, so it cannot describe" : "does not describe")} the interface {XmlProblem.Quote(name)}.";
        if (descriptions.Length == 0)
        {
            return null;
        }

        bool includesOthers = descriptions.Any(source => source.Includes.Count > 0);
        var includes = new IncludeResolver(includesOthers ? files.Select(file => file.ReadDocument(context.CancellationToken)) : [], []);
        return InterfaceMerger.Merge([.. descriptions.Select(includes.Expand)], []);
    }
}
