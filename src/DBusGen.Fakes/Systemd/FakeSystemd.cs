using DBusGen.Fakes.SystemdWire;
using DBusGen.Systemd;

namespace DBusGen.Fakes;

/// <summary>
/// The service manager, for code that uses <see cref="SystemdManager"/>. It runs no program: a job succeeds at once, unless the test has
/// said otherwise. A restart is like <c>systemctl daemon-reexec</c>, and keeps units, jobs and subscriptions.
/// </summary>
public sealed class FakeSystemd : FakeService
{
    private readonly Manager _manager;

    private FakeSystemd(string address, DBusConnectionOptions? options)
        : base(address, options, "org.freedesktop.systemd1") => _manager = new Manager(options?.TimeProvider ?? TimeProvider.System);

    /// <summary>The jobs so far, oldest first. As in systemd, a request that agrees with a job under way joins it.</summary>
    public IReadOnlyList<FakeJob> Jobs => _manager.Jobs.CopyHistory();

    /// <summary>Starts a manager that has no units.</summary>
    /// <param name="address">The address of the test's bus.</param>
    /// <param name="options">For the fake's own connection.</param>
    public static Task<FakeSystemd> StartAsync(string address, DBusConnectionOptions? options = null) =>
        LaunchAsync(new FakeSystemd(address, options));

    /// <summary>Installs a unit's file, and reloads the unit files.</summary>
    /// <param name="name">The unit's name. One without a type means a service.</param>
    /// <param name="state">The state that it begins in.</param>
    /// <param name="description">The text for people, which is otherwise its name.</param>
    /// <exception cref="InvalidOperationException">There is such a unit already.</exception>
    public FakeUnit AddUnit(string name, UnitActiveState state = UnitActiveState.Inactive, string? description = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        string wholeName = UnitNames.Complete(name);
        if (!UnitNames.IsValid(wholeName))
        {
            throw new ArgumentException($"'{name}' is no valid name for a unit.", nameof(name));
        }

        UnitState.Validate(state);
        return new FakeUnit(_manager, _manager.Units.Install(wholeName, state, description));
    }

    /// <summary>
    /// Makes a unit's next job fail. A job with nothing to do, such as the start of an active unit, does not count. Each call is for one
    /// job.
    /// </summary>
    /// <param name="unit">The unit's name, or a pattern with <c>*</c>, as for a transient unit whose name is made up.</param>
    /// <param name="result">How the job ends. <see cref="JobResult.Failed"/> leaves a unit that was starting as failed.</param>
    /// <param name="exitStatus">The exit code of a service that fails to start, from 1 to 255.</param>
    public void FailNextJob(string unit, JobResult result = JobResult.Failed, int exitStatus = 1)
    {
        ArgumentException.ThrowIfNullOrEmpty(unit);
        _manager.Jobs.Plan(unit, JobEnd.Failure(result, exitStatus));
    }

    /// <summary>Makes a unit's next job last until the test ends it. <see cref="NextHeldJobAsync"/> gives it.</summary>
    /// <param name="unit">As for <see cref="FailNextJob"/>.</param>
    public void HoldNextJob(string unit)
    {
        ArgumentException.ThrowIfNullOrEmpty(unit);
        _manager.Jobs.Plan(unit, null);
    }

    /// <summary>Gives each job that <see cref="HoldNextJob"/> has held in turn, and waits if the next has yet to come.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public Task<FakeJob> NextHeldJobAsync(CancellationToken cancellationToken = default) => _manager.Jobs.Held.NextAsync(cancellationToken);

    /// <summary>As <see cref="FailNextJob"/>, for a service that fails with no exit code, as by a <c>timeout</c>.</summary>
    internal void FailNextStart(string unit, string serviceResult) => _manager.Jobs.Plan(unit, new JobEnd(JobEnd.Failed, serviceResult));

    private protected override void OnStarting(DBusConnection connection) => _manager.Attach(connection);

    private protected override void OnStopped() => _manager.Detach();

    private protected override void OnDisposed() => _manager.Jobs.Held.End();
}
