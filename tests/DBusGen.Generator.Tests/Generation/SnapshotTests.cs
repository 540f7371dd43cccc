using DBusGen.Generator.Tests.Harness;

namespace DBusGen.Generator.Tests.Generation;

public sealed class SnapshotTests
{
    [Fact]
    public Task AnInterfaceGivesAProxyAndAStub() => VerifyClean(Examples.Player, ".Bindings.");

    [Fact]
    public Task MarkedTypesGiveVariantExtensions() => VerifyClean(Examples.Types, ".Variant.");

    [Fact]
    public Task ErrorClassesGiveOneMap() => VerifyClean(Examples.Errors, "ErrorMap");

    private static async Task VerifyClean(string source, string hintPart)
    {
        GeneratorRun run = await GeneratorRun.Start(source).AssertCleanAsync();
        await Verify(run.Driver).IgnoreGeneratedResult(result => !result.HintName.Contains(hintPart, StringComparison.Ordinal));
    }
}
