using DBusGen.Generator.Tests.Harness;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tests.Diagnostics;

public sealed class SilentWatchTests
{
    [Theory]
    [InlineData("Const", "bool Ready { get; }", 1)]
    [InlineData("False", "Task<bool> GetReadyAsync();", 1)]
    [InlineData("Invalidates", "bool Ready { get; }", 0)]
    public async Task AWatchIsFlaggedOnlyIfNoChangeIsAnnouncedAndNeverByAWarning(string mode, string member, int expected)
    {
        string source = $$"""
            [DBusInterface("org.example.Clock")]
            public interface IClock
            {
                [DBusProperty(EmitsChanged = DBusEmitsChanged.{{mode}})]
                {{member}}
            }

            public static class Checks
            {
                public static Task StartAsync(ClockProxy clock) => clock.Properties.Ready.WatchAsync(_ => { });
            }
            """;

        var found = await GeneratorRun.Start(TestCompilation.Create(TestCompilation.Usings + source)).AnalyzeAsync();

        Assert.Equal(Enumerable.Repeat(("DBUS032", DiagnosticSeverity.Info), expected), found.Select(one => (one.Id, one.Severity)));
    }
}
