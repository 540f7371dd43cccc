using DBusGen.CodeFixes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace DBusGen.Generator.Tests.Harness;

internal static class CodeFixes
{
    /// <summary>Returns the example as each fix for its one diagnostic leaves it.</summary>
    public static async Task<List<string>> ApplyEachAsync(string example, string usings = TestCompilation.Usings)
    {
        using var workspace = new AdhocWorkspace();
        Document document = workspace
            .AddProject("Test", LanguageNames.CSharp)
            .WithParseOptions(TestCompilation.ParseOptions)
            .WithCompilationOptions(TestCompilation.Options)
            .AddMetadataReferences(TestCompilation.References)
            .AddDocument("Source0.cs", usings + example);
        Diagnostic diagnostic = Assert.Single(await GeneratorRun.Start((await document.Project.GetCompilationAsync())!).AnalyzeAsync());

        var provider = new DeclarationCodeFixProvider();
        List<CodeAction> actions = [];
        if (provider.FixableDiagnosticIds.Contains(diagnostic.Id))
        {
            await provider.RegisterCodeFixesAsync(new CodeFixContext(document, diagnostic, (action, _) => actions.Add(action), default));
        }

        Assert.Equal(diagnostic.AdditionalLocations.Count, actions.Count);
        List<string> results = [];
        foreach (CodeAction action in actions)
        {
            Solution changed = (await action.GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution;
            results.Add((await changed.GetDocument(document.Id)!.GetTextAsync()).ToString()[usings.Length..]);
        }

        return results;
    }
}
