using DBusGen.Generator.Tests.Harness;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tests.Generation;

public sealed class IncrementalityTests
{
    private const string Library =
        "namespace Media; [DBusInterface(\"org.example.Library\")] public interface ILibrary { Track Find(Metadata query); }";

    private static readonly string[] Files =
    [
        Examples.Player,
        Examples.Types,
        Examples.Errors,
        Library,
        "class Unrelated { int M() => 1; }",
    ];

    private readonly GeneratorRun _first = GeneratorRun.Start(
        TestCompilation.Create([.. Files.Select(file => TestCompilation.Usings + file)])
    );

    [Fact]
    public void TheFirstRunEmitsEveryFile() => Assert.Equal((6, 6), (_first.EmittedCount, _first.Sources.Count));

    [Theory]
    [InlineData("=> 1;", "=> 2;")]
    [InlineData("public interface IPlayer", "\n// A comment.\npublic interface IPlayer")]
    [InlineData("public record Track", "\n\npublic sealed record Track")]
    [InlineData("PlayerException(message);", "PlayerException(message + \"!\");")]
    public void AnEditThatLeavesTheModelAloneRegeneratesNothing(string before, string after) =>
        Assert.Equal(0, Edit(before, after).EmittedCount);

    [Fact]
    public void EditingAnInterfaceRegeneratesOnlyItsFile() => Assert.Equal(1, Edit("double Volume", "int Volume").EmittedCount);

    [Fact]
    public void EditingAStructRegeneratesItsExtensionsAndItsUsers() => Assert.Equal(2, Edit("ObjectPath Id", "string Id").EmittedCount);

    [Fact]
    public void AddingAnErrorClassRegeneratesOnlyTheMap()
    {
        GeneratorRun run = Edit("class Unrelated", "[DBusError(\"a.b\")] class E(string message) : Exception(message); class Unrelated");

        Assert.Equal(1, run.EmittedCount);
        Assert.Contains("ErrorMap", Assert.Single(run.Sources.Except(_first.Sources)).Key, StringComparison.Ordinal);
    }

    [Fact]
    public void TheCachedModelsHoldNoSymbolSyntaxOrLocation() =>
        CachedGraph.AssertHoldsNoCompilerObjects(
            _first.Result,
            CSharpGenerator.BindingsStep,
            CSharpGenerator.VariantExtensionsStep,
            CSharpGenerator.ErrorsStep
        );

    [Fact]
    public void TheOrderOfFilesDoesNotChangeTheOutput() =>
        Assert.Equal(
            _first.Sources,
            GeneratorRun.Start(_first.Input.RemoveAllSyntaxTrees().AddSyntaxTrees(_first.Input.SyntaxTrees.Reverse())).Sources
        );

    private GeneratorRun Edit(string before, string after)
    {
        SyntaxTree tree = _first.Input.SyntaxTrees.Single(candidate => candidate.ToString().Contains(before, StringComparison.Ordinal));
        return _first.Rerun(
            _first.Input.ReplaceSyntaxTree(
                tree,
                TestCompilation.Parse(tree.ToString().Replace(before, after, StringComparison.Ordinal), tree.FilePath)
            )
        );
    }
}
