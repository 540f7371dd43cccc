using System.Reflection;
using DBusGen.Generator.Tests.Harness;
using DBusGen.Generator.Xml;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tests.Xml;

/// <summary>Runs both generators and both analyzers, as a build does.</summary>
internal static class XmlRun
{
    public static GeneratorRun Start(string source, params IEnumerable<XmlText> files) =>
        GeneratorRun.Start(
            TestCompilation.Create(TestCompilation.Usings + source),
            [new CSharpGenerator(), new XmlGenerator()],
            files,
            XmlText.Options
        );

    public static GeneratorRun Start(string source, string xml, string metadata = "Namespace:") =>
        Start(source, new XmlText("/p/xml/Player.xml", xml, metadata));

    /// <summary>Builds and loads the assembly, which must give no warning.</summary>
    public static Assembly Load(this GeneratorRun run)
    {
        using var image = new MemoryStream();
        GeneratorRun.AssertNone([.. run.Output.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity > DiagnosticSeverity.Info)]);
        return Assembly.Load(image.ToArray());
    }

    /// <summary>Everything that DBusGen reports, and the compiler's own warnings and errors.</summary>
    public static async Task<IReadOnlyList<Diagnostic>> DiagnosticsAsync(this GeneratorRun run) =>
        [.. run.Result.Diagnostics, .. await run.AnalyzeAsync(new DeclarationAnalyzer(), new XmlAgreementAnalyzer()), .. run.Warnings()];
}
