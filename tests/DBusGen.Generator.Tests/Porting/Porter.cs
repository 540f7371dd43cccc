using System.Collections.Immutable;
using DBusGen.CodeFixes.Tmds;
using DBusGen.Generator.Tests.Harness;
using DBusGen.Generator.Tmds;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DBusGen.Generator.Tests.Porting;

internal static class Porter
{
    public static MetadataReference TmdsLibrary { get; } =
        MetadataReference.CreateFromFile(typeof(global::Tmds.DBus.IDBusObject).Assembly.Location);

    public static Task<ImmutableArray<Diagnostic>> AnalyzeAsync(Compilation compilation) =>
        compilation.WithAnalyzers(ImmutableArray.Create<DiagnosticAnalyzer>(new TmdsAnalyzer())).GetAnalyzerDiagnosticsAsync();

    /// <summary>Applies the fix for the named interface, and gives each file's text.</summary>
    public static async Task<string[]> PortAsync(string name, bool hasTmds, params string[] files)
    {
        using var workspace = new AdhocWorkspace();
        Microsoft.CodeAnalysis.Project project = workspace
            .AddProject("Test", LanguageNames.CSharp)
            .WithParseOptions(TestCompilation.ParseOptions)
            .WithCompilationOptions(TestCompilation.Options)
            .AddMetadataReferences([.. TestCompilation.References, .. hasTmds ? new[] { TmdsLibrary } : []]);
        foreach ((int index, string file) in files.Index())
        {
            project = project.AddDocument($"Source{index}.cs", file, filePath: $"/Source{index}.cs").Project;
        }

        Diagnostic diagnostic = (await AnalyzeAsync((await project.GetCompilationAsync())!)).Single(found =>
            found.Id != "DBUS035" && found.Location.SourceTree!.GetText().ToString(found.Location.SourceSpan) == name
        );
        CodeAction? fix = null;
        await new TmdsCodeFixProvider().RegisterCodeFixesAsync(
            new CodeFixContext(project.GetDocument(diagnostic.Location.SourceTree)!, diagnostic, (action, _) => fix = action, default)
        );
        Solution ported = (await fix!.GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution;
        return await Task.WhenAll(project.DocumentIds.Select(async id => $"{await ported.GetDocument(id)!.GetTextAsync()}"));
    }
}
