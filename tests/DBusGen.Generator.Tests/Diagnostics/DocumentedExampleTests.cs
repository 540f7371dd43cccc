using System.Globalization;
using System.Text.RegularExpressions;
using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Tests.Harness;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tests.Diagnostics;

/// <summary>Compiles the examples of docs/diagnostics.md.</summary>
public sealed partial class DocumentedExampleTests
{
    private static readonly Dictionary<string, Match> Sections = Section()
        .Matches(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", "diagnostics.md")))
        .ToDictionary(match => match.Groups["id"].Value);

    public static TheoryData<string> Ids => [.. Rules.All.Select(rule => rule.Id)];

    public static TheoryData<string> IdsWithAFix =>
        [.. Sections.Keys.Where(id => Part(id, "text").Contains("The code fix", StringComparison.Ordinal))];

    [Fact]
    public void ThePageHasEveryRuleUnderItsTitle() =>
        Assert.Equal(
            Rules.All.Select(rule => (rule.Id, rule.Title.ToString(CultureInfo.InvariantCulture))),
            Sections.Keys.Select(id => (id, Part(id, "title")))
        );

    [Theory]
    [MemberData(nameof(Ids))]
    public async Task TheWrongExampleGivesItsDiagnosticAndNothingElse(string id)
    {
        GeneratorRun run = Run(Part(id, "wrong"));

        Diagnostic diagnostic = Assert.Single(await run.AnalyzeAsync());
        Assert.Equal(id, diagnostic.Id);
        Assert.Contains(diagnostic.Location.SourceTree, run.Input.SyntaxTrees);
        GeneratorRun.AssertNone(run.Warnings());
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public async Task TheFixedExampleIsClean(string id) => await Run(Part(id, "fixed")).AssertCleanAsync();

    [Theory]
    [MemberData(nameof(IdsWithAFix))]
    public async Task TheCodeFixTurnsTheWrongExampleIntoTheFixedOne(string id) =>
        Assert.Equal(Part(id, "fixed"), (await Harness.CodeFixes.ApplyEachAsync(Part(id, "wrong")))[0]);

    [Fact]
    public async Task TheMessagesSayWhatToWriteInstead()
    {
        List<string> messages = [];
        foreach (string id in Sections.Keys)
        {
            Diagnostic diagnostic = (await Run(Part(id, "wrong")).AnalyzeAsync())[0];
            messages.Add(
                $"{id} at {diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan)}\n  {diagnostic.GetMessage(CultureInfo.InvariantCulture)}"
            );
        }

        await Verify(string.Join('\n', messages));
    }

    private static string Part(string id, string name) => Sections[id].Groups[name].Value;

    private static GeneratorRun Run(string example) =>
        GeneratorRun.Start(TestCompilation.Create([.. example.Split("// In another file:").Select(file => TestCompilation.Usings + file)]));

    [GeneratedRegex(
        @"^## (?<id>DBUS\d+)\s+\*\*(?<title>.*?)\.\*\*(?<text>.*?)Wrong:\s+```csharp\n(?<wrong>.*?)```\s+Fixed:\s+```csharp\n(?<fixed>.*?)```",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Section();
}
