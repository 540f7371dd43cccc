using DBusGen.Generator.Tests.Harness;
using DBusGen.Generator.Xml;
using Microsoft.CodeAnalysis;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class IncrementalityTests
{
    private static readonly XmlText[] Files = [.. Enumerable.Range(0, 200).Select(number => File(number, Member(number)))];

    [Fact]
    public void EditingOneOf200FilesReadsAndEmitsOnlyThatFile()
    {
        var first = XmlRun.Start("", Files);
        var run = first.Rerun(driver => driver.ReplaceAdditionalText(Files[77], File(77, Member(77, "<method name='Added'/>"))));
        Assert.Equal((1, 1), (ReadCount(run), run.EmittedCount));
        Assert.All(run.Sources.Except(first.Sources), source => Assert.StartsWith("Org.Example.IThing77.", source.Key));
    }

    [Fact]
    public void AddingAnInterfaceToOneFileEmitsNoOtherFile()
    {
        var run = XmlRun
            .Start("", Files)
            .Rerun(driver => driver.ReplaceAdditionalText(Files[7], File(7, Member(7) + Interface("", "a.Added"))));
        Assert.Equal((1, 1), (ReadCount(run), run.EmittedCount));
    }

    [Fact]
    public void MovingLinesEmitsNothing()
    {
        var run = XmlRun.Start("", Files).Rerun(driver => driver.ReplaceAdditionalText(Files[7], File(7, $"\n\n{Member(7)}")));
        Assert.Equal((1, 0), (ReadCount(run), run.EmittedCount));
    }

    [Fact]
    public void EditingUnrelatedCSharpReadsAndEmitsNothing()
    {
        var first = XmlRun.Start(BoundTypeTests.Types, BoundTypeTests.Canvas, "Types:to=My.Point");
        var run = first.Rerun(first.Input.AddSyntaxTrees(TestCompilation.Parse("class Unrelated { }", "Unrelated.cs")));
        Assert.Equal((0, 0), (ReadCount(run), run.EmittedCount));
        CachedGraph.AssertHoldsNoCompilerObjects(first.Result, XmlGenerator.ReadStep, XmlGenerator.UnitStep);
    }

    [Fact]
    public void EditingABoundTypeEmitsItsUserAgain()
    {
        var first = XmlRun.Start(BoundTypeTests.Types, BoundTypeTests.Canvas, "Types:to=My.Point");
        var run = first.Rerun(TestCompilation.Create(TestCompilation.Usings + BoundTypeTests.Types.Replace("int Y", "int Depth")));
        Assert.Equal(0, ReadCount(run));
        Assert.Contains(run.Sources, source => source.Key.Contains("ICanvas") && source.Value.Contains(".Depth"));
    }

    [Fact]
    public void OutputDoesNotDependOnTheOrderOfFiles()
    {
        XmlText[] files = [.. Files.Take(5), File(900, Member(1, "<method name='Merged'/>"))];
        Assert.Equal(XmlRun.Start("", files).Sources, XmlRun.Start("", files.Reverse()).Sources);
    }

    private static string Member(int number, string more = "") => Interface(Property("P") + more, $"org.example.Thing{number}");

    private static XmlText File(int number, string interfaces) => new($"/p/{number}/same-name.xml", $"<node>{interfaces}</node>");

    private static int ReadCount(GeneratorRun run) =>
        run
            .Result.Results[1]
            .TrackedSteps[XmlGenerator.ReadStep]
            .SelectMany(step => step.Outputs)
            .Count(output => output.Reason != IncrementalStepRunReason.Cached);
}
