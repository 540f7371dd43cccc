using DBusGen.Fakes.SystemdWire;
using DBusGen.Systemd;

namespace DBusGen.Fakes;

/// <summary>A job that a client has queued with a <see cref="FakeSystemd"/>.</summary>
public sealed class FakeJob
{
    private readonly JobRunner _runner;
    private readonly Job _job;

    internal FakeJob(JobRunner runner, Job job, FakeUnit unit)
    {
        _runner = runner;
        _job = job;
        Unit = unit;
    }

    /// <summary>The unit that it is for.</summary>
    public FakeUnit Unit { get; }

    /// <summary>systemd's word for it: <c>start</c>, <c>stop</c>, <c>restart</c> or <c>reload</c>, or <c>nop</c> for a restart that is not needed.</summary>
    public string Type => _job.Type;

    /// <summary>Lets a job that is being held succeed.</summary>
    /// <exception cref="InvalidOperationException">It has ended already.</exception>
    public void Complete() => _runner.EndHeld(_job, JobEnd.Success);

    /// <summary>Makes a job that is being held fail.</summary>
    /// <param name="result">How it ends. <see cref="JobResult.Failed"/> leaves a unit that was starting as failed.</param>
    /// <param name="exitStatus">The exit code of a service that fails to start, from 1 to 255.</param>
    /// <exception cref="InvalidOperationException">It has ended already.</exception>
    public void Fail(JobResult result = JobResult.Failed, int exitStatus = 1) => _runner.EndHeld(_job, JobEnd.Failure(result, exitStatus));
}
