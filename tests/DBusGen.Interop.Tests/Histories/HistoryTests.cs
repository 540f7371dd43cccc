using System.Globalization;
using CsCheck;

namespace DBusGen.Interop.Tests.Histories;

/// <summary>These count the process's timers, so nothing may run beside them.</summary>
[CollectionDefinition(nameof(HistoryTests), DisableParallelization = true)]
public sealed class RunsHistoriesAlone;

/// <summary>
/// Plays random histories. A failure is shrunk, and prints the seed that the variable CsCheck_Seed replays. DBUSGEN_HISTORIES sets how many
/// are played.
/// </summary>
[Collection(nameof(HistoryTests))]
public sealed class HistoryTests
{
    private static readonly int Count = int.Parse(
        Environment.GetEnvironmentVariable("DBUSGEN_HISTORIES") ?? "60",
        CultureInfo.InvariantCulture
    );

    [Fact]
    public Task CachesWatchesAndViewsFollowOurService() =>
        SampleAsync(Enum.GetValues<StepKind>(), Count, steps => History.PlayAsync(steps, (bus, findings) => new OwnService(bus, findings)));

    [Fact]
    public async Task CachesWatchesAndViewsFollowAGDBusService()
    {
        using var folder = new TempFolder();
        string program = await GDBusService.BuildAsync(folder.Path);

        // Its skeletons have no handlers or getters of ours to run.
        StepKind[] absent =
        [
            StepKind.ChangeInHandler,
            StepKind.ChangeAfterAwait,
            StepKind.SlowGettersDown,
            StepKind.BreakLabel,
            StepKind.FailOneRead,
        ];
        await SampleAsync(Enum.GetValues<StepKind>().Except(absent), Count / 3, steps =>
            History.PlayAsync(steps, (bus, _) => new GDBusService(bus, program))
        );
    }

    [Fact]
    public Task GDBusFollowsOurService()
    {
        // GDBus neither reconnects nor tries a failed load again.
        StepKind[] absent = [StepKind.RestartBus, StepKind.RestartServiceAndExportLate];
        return SampleAsync(Enum.GetValues<StepKind>().Except(absent), Count / 3, steps =>
            History.PlayAsync(steps, (bus, findings) => new OwnService(bus, findings), withGDBusClient: true)
        );
    }

    private static Task SampleAsync(IEnumerable<StepKind> kinds, int count, Func<Step[], Task> play) =>
        Step.Histories(kinds).SampleAsync(play, iter: count, threads: 1, print: steps => string.Join<Step>(", ", steps));
}
