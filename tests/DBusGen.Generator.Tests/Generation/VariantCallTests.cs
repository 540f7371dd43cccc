using DBusGen.Generator.Tests.Harness;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tests.Generation;

public sealed class VariantCallTests
{
    private const string Declarations = """
        [DBusInterface("a.B")] public interface IThing { Variant Value { get; } (int, string)[] Pairs { get; } }
        [DBusStruct] public record Point(int X, int Y);
        [DBusStruct] public record Unused(int X);
        """;

    [Theory]
    [InlineData("Variant.Create(new[] { (Id: 1, Name: (string?)\"\") }); Variant.Create(new[] { (2, \"\") })")]
    [InlineData("Variant.Create(new List<string?>()); Variant.Create((List<string>?)null)")]
    [InlineData("thing.Value.Get<Point[]>()")]
    [InlineData("thing.Value.TryGet(out Point[]? points)")]
    [InlineData("((Variant?)thing.Value)?.GetDictionary<string, Point>()")]
    [InlineData("Variant.Create<(int, string)[]>(thing.Pairs)")]
    [InlineData("new Point[0].Select(Variant.Create)")]
    [InlineData("Variant.Create(new Dictionary<int, Microsoft.Win32.SafeHandles.SafeFileHandle>())")]
    public async Task CodeIsWrittenOnceForEachTypeThatACallNames(string calls)
    {
        GeneratorRun run = await Run(calls).AssertCleanAsync();

        string source = Assert.Single(run.Sources, file => file.Key.Contains("VariantTypes")).Value;
        Assert.Equal(2, source.Split("AddVariantType").Length);
        Assert.DoesNotContain("Unused", source);
    }

    [Fact]
    public async Task BasicTypesTypeParametersAndOtherMethodsNeedNoCode()
    {
        GeneratorRun run = await Run(
                "Variant.Create(1); Tuple.Create(new Point(1, 2)); static Variant Wrap<T>(T[] items) => Variant.Create(items); Wrap([1])"
            )
            .AssertCleanAsync();

        Assert.DoesNotContain(run.Sources, file => file.Key.Contains("VariantTypes"));
    }

    [Theory]
    [InlineData("Variant.Create(new[] { 1f })", "Create", DiagnosticSeverity.Error, "Use 'double'")]
    [InlineData("thing.Value.Get<object>()", "Get<object>", DiagnosticSeverity.Error, "Use 'Variant'")]
    [InlineData("Variant.Create(thing.Pairs)", "Create", DiagnosticSeverity.Error, "as in 'Create<(int, string)[]>'")]
    [InlineData("Variant.CreateArray(new[] { DateTime.Now })", "CreateArray", DiagnosticSeverity.Warning, "DBusConverter")]
    public async Task ACallWithNoCodeIsPointedAt(string call, string place, DiagnosticSeverity severity, string advice)
    {
        Diagnostic diagnostic = Assert.Single(await Run(call).AnalyzeAsync());

        Assert.Equal("DBUS029", diagnostic.Id);
        Assert.Equal(severity, diagnostic.Severity);
        Assert.Equal(place, (await diagnostic.Location.SourceTree!.GetTextAsync()).ToString(diagnostic.Location.SourceSpan));
        Assert.Contains(advice, diagnostic.ToString());
    }

    [Fact]
    public void MovingOrRepeatingACallWritesNothingAgain()
    {
        GeneratorRun first = Run("Variant.Create(new Point(1, 2))");

        GeneratorRun second = first.Rerun(Run("GC.Collect(); Variant.Create(new Point(3, 4)); thing.Value.Get<Point>()").Input);

        Assert.Equal(0, second.EmittedCount);
    }

    private static GeneratorRun Run(string statements) =>
        GeneratorRun.Start($"using System.Linq; {Declarations} class User {{ void Use(ThingProxy thing) {{ {statements}; }} }}");
}
