using Run = DBusGen.Systemd.Protocol.ServiceRunProxy.PropertySnapshot;

namespace DBusGen.Systemd;

/// <summary>Finds the cause of a failure in what systemd keeps of a service's last run.</summary>
internal static class ServiceRuns
{
    public const string MainStep = "ExecStart";

    // The code by which waitid(2) says that a process has exited by itself. Those above it are for signals.
    private const int Exited = 1;

    /// <summary>Gives null for a unit that is no service.</summary>
    public static async Task<Run?> ReadAsync(DBusConnection bus, string unit, DBusCallContext call)
    {
        try
        {
            return await new ServiceRunProxy(bus, SystemdManager.BusName, SystemdManager.GetUnitPath(unit))
                .Properties.GetAllAsync(call)
                .ConfigureAwait(false);
        }
        catch (DBusException error) when (error.MeansNoMember() || error.ErrorName == DBusErrors.UnknownProperty)
        {
            return null;
        }
    }

    public static UnitFailure Explain(string unit, Run? run)
    {
        var failure = new UnitFailure { Unit = unit, Reason = ParseReason(run?.Result) };
        if (failure.Reason is not (FailureReason.ExitCode or FailureReason.Signal))
        {
            return failure;
        }

        // The first to go wrong is the cause, since systemd then ends the others.
        bool hasExited = failure.Reason == FailureReason.ExitCode;
        Ending? first = ListEndings(run!)
            .Where(ending => ending.Status != 0 && (hasExited ? ending.Code == Exited : ending.Code > Exited))
            .Where(ending =>
                ending.Step != MainStep
                || (hasExited ? run!.SuccessExitStatus?.Item1 : run!.SuccessExitStatus?.Item2)?.Contains(ending.Status) != true
            )
            .MinBy(ending => ending.At);
        return failure with
        {
            ExitCode = hasExited ? first?.Status : null,
            Signal = hasExited ? null : first?.Status,
            Step = first?.Step,
            Program = first?.Program,
        };
    }

    /// <summary>Goes by the values that were announced with a failure, unless the run that was read is still that one.</summary>
    public static UnitFailure Explain(string unit, Dictionary<string, Variant> announced, Run? run)
    {
        announced.GetValueOrDefault(nameof(Run.Result)).TryGet(out string? result);
        announced.GetValueOrDefault(nameof(Run.ExecMainCode)).TryGet(out int code);
        announced.GetValueOrDefault(nameof(Run.ExecMainStatus)).TryGet(out int status);
        if (run is not null && (run.Result, run.ExecMainCode, run.ExecMainStatus) == (result, code, status))
        {
            return Explain(unit, run);
        }

        var failure = new UnitFailure { Unit = unit, Reason = ParseReason(result) };
        return (failure.Reason, code, status) switch
        {
            (FailureReason.ExitCode, Exited, not 0) => failure with { ExitCode = status, Step = MainStep },
            (FailureReason.Signal, > Exited, _) => failure with { Signal = status, Step = MainStep },
            _ => failure,
        };
    }

    private static FailureReason ParseReason(string? result) =>
        result switch
        {
            "exit-code" => FailureReason.ExitCode,
            "signal" or "core-dump" => FailureReason.Signal,
            "timeout" => FailureReason.Timeout,
            "watchdog" => FailureReason.Watchdog,
            "oom-kill" => FailureReason.OutOfMemory,
            "start-limit-hit" => FailureReason.StartLimit,
            _ => FailureReason.Other,
        };

    private static IEnumerable<Ending> ListEndings(Run run)
    {
        (string Step, CommandRun[]? Commands)[] steps =
        [
            (nameof(run.ExecCondition), run.ExecCondition),
            (nameof(run.ExecStartPre), run.ExecStartPre),
            (MainStep, run.ExecStart),
            (nameof(run.ExecStartPost), run.ExecStartPost),
            (nameof(run.ExecStop), run.ExecStop),
            (nameof(run.ExecStopPost), run.ExecStopPost),
        ];
        foreach ((string step, CommandRun[]? commands) in steps)
        {
            foreach (CommandRun command in (commands ?? []).Where(command => !command.IgnoresFailure))
            {
                yield return new Ending(step, command.Program, command.Code, command.Status, command.EndedAtMonotonic);
            }
        }

        if (run.ExecStart is [.., { IgnoresFailure: true }])
        {
            yield break;
        }

        // The main process of a forking service is none of its commands.
        string? program = run.ExecStart is [var only] ? only.Program : null;
        yield return new Ending(
            MainStep,
            program,
            run.ExecMainCode ?? Exited,
            run.ExecMainStatus ?? 0,
            run.ExecMainExitTimestampMonotonic ?? 0
        );
    }

    private sealed record Ending(string Step, string? Program, int Code, int Status, ulong At);
}
