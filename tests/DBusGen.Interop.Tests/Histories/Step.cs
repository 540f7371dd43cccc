using CsCheck;

namespace DBusGen.Interop.Tests.Histories;

internal enum StepKind
{
    // What a client does.
    Cache,
    Watch,
    View,
    WatchCrowd,
    StopObserving,
    Read,
    CheckPromise,

    // What makes the service change.
    ChangeOnThreads,
    ChangeInHandler,
    ChangeAfterAwait,
    OverlapSets,
    SlowGettersDown,
    BreakLabel,
    FailOneRead,
    Unexport,
    Replace,
    RestartService,
    RestartServiceAndExportLate,
    RestartBus,
}

/// <summary>One event of a history. It starts its work and, where it can, leaves that to race with the steps after it.</summary>
/// <param name="Kind">What happens.</param>
/// <param name="Path">To which object.</param>
/// <param name="Property">To which property.</param>
/// <param name="Choice">Picks among the ways in which it can happen.</param>
internal sealed record Step(StepKind Kind, string Path, string Property, int Choice)
{
    /// <summary>Histories of these kinds of step. The costly kinds are rare.</summary>
    public static Gen<Step[]> Histories(IEnumerable<StepKind> kinds)
    {
        StepKind[] weighted = [.. kinds.SelectMany(kind => Enumerable.Repeat(kind, WeightOf(kind)))];
        return Gen.Select(
            Gen.OneOfConst(weighted),
            Gen.OneOfConst(Gauges.Paths),
            Gen.OneOfConst(Gauges.Properties),
            Gen.Int[0, 3],
            (kind, path, property, choice) => new Step(kind, path, property, choice)
        ).Array[1, 60];
    }

    public override string ToString() => $"{Kind}({Path}, {Property}, {Choice})";

    private static int WeightOf(StepKind kind) =>
        kind switch
        {
            StepKind.WatchCrowd => 1,
            StepKind.RestartBus or StepKind.RestartServiceAndExportLate => 2,
            StepKind.RestartService or StepKind.CheckPromise or StepKind.Unexport => 5,
            StepKind.Watch or StepKind.ChangeOnThreads => 30,
            _ => 15,
        };
}
