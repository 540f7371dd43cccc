using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DBusGen.Generator.Tests.Harness;

/// <summary>One run of generators, with its steps tracked.</summary>
internal sealed class GeneratorRun
{
    private readonly AnalyzerOptions _analyzerOptions;

    private GeneratorRun(GeneratorDriver driver, Compilation input, AnalyzerOptions analyzerOptions)
    {
        _analyzerOptions = analyzerOptions;
        Input = input;
        Driver = driver.RunGeneratorsAndUpdateCompilation(input, out Compilation output, out _);
        Output = output;
        Result = Driver.GetRunResult();
        Assert.All(Result.Results, result => Assert.Null(result.Exception));
    }

    public Compilation Input { get; }

    public Compilation Output { get; }

    public GeneratorDriver Driver { get; }

    public GeneratorDriverRunResult Result { get; }

    /// <summary>The generated text by hint name.</summary>
    public IReadOnlyDictionary<string, string> Sources =>
        Result
            .Results.SelectMany(result => result.GeneratedSources)
            .ToDictionary(source => source.HintName, source => source.SourceText.ToString());

    /// <summary>How many files this run had to write, rather than take from the run before.</summary>
    public int EmittedCount =>
        Result
            .Results.SelectMany(result => result.TrackedOutputSteps.Values.SelectMany(steps => steps))
            .SelectMany(step => step.Outputs)
            .Count(output => output.Reason is IncrementalStepRunReason.New or IncrementalStepRunReason.Modified);

    /// <summary>Runs the C# generator on an example, after <see cref="TestCompilation.Usings"/>.</summary>
    public static GeneratorRun Start(string example, params MetadataReference[] references) =>
        Start(TestCompilation.Create(TestCompilation.Usings + example).AddReferences(references));

    public static GeneratorRun Start(
        Compilation compilation,
        IEnumerable<IIncrementalGenerator>? generators = null,
        IEnumerable<AdditionalText>? additionalTexts = null,
        AnalyzerConfigOptionsProvider? optionsProvider = null
    )
    {
        ImmutableArray<AdditionalText> texts = [.. additionalTexts ?? []];
        GeneratorDriver driver = CSharpGeneratorDriver.Create(
            (generators ?? [new CSharpGenerator()]).Select(GeneratorExtensions.AsSourceGenerator),
            texts,
            TestCompilation.ParseOptions,
            optionsProvider,
            new GeneratorDriverOptions(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true)
        );
        return new GeneratorRun(
            driver,
            compilation,
            optionsProvider is null ? new AnalyzerOptions(texts) : new AnalyzerOptions(texts, optionsProvider)
        );
    }

    public GeneratorRun Rerun(Compilation compilation) => new(Driver, compilation, _analyzerOptions);

    public GeneratorRun Rerun(Func<GeneratorDriver, GeneratorDriver> change) => new(change(Driver), Input, _analyzerOptions);

    /// <summary>The compiler's warnings and errors for the sources and the generated code together.</summary>
    public IReadOnlyList<Diagnostic> Warnings() =>
        [.. Output.GetDiagnostics().Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)];

    /// <summary>Runs the given analyzers, or else the one for C# declarations.</summary>
    public async Task<IReadOnlyList<Diagnostic>> AnalyzeAsync(params DiagnosticAnalyzer[] analyzers) =>
        await Output
            .WithAnalyzers(analyzers.Length == 0 ? [new DeclarationAnalyzer()] : [.. analyzers], _analyzerOptions)
            .GetAnalyzerDiagnosticsAsync();

    /// <summary>Asserts that neither the generators, the analyzer nor the compiler have anything to say.</summary>
    public async Task<GeneratorRun> AssertCleanAsync()
    {
        AssertNone([.. Result.Diagnostics, .. await AnalyzeAsync(), .. Warnings()]);
        return this;
    }

    /// <summary>Fails with the line of source for each diagnostic, since generated files are not on disk.</summary>
    public static void AssertNone(IReadOnlyList<Diagnostic> diagnostics) =>
        Assert.True(
            diagnostics.Count == 0,
            string.Join(
                '\n',
                diagnostics
                    .Take(10)
                    .Select(diagnostic =>
                        $"{diagnostic}\n{diagnostic.Location.SourceTree?.GetText().Lines.GetLineFromPosition(diagnostic.Location.SourceSpan.Start)}"
                    )
            )
        );
}
