namespace DBusGen.Systemd;

/// <summary>
/// The service manager: the system's on the system bus, and the user's on the session bus. A unit's name without a type means a service.
/// </summary>
/// <param name="bus">The connection, which stays yours.</param>
/// <example>
/// <code>
/// await new SystemdManager(bus).RestartAsync("nginx.service");
/// </code>
/// </example>
public sealed class SystemdManager(DBusConnection bus)
{
    internal const string BusName = "org.freedesktop.systemd1";

    // As with systemctl, a new job cancels one that it contradicts.
    private const string Replace = "replace";

    /// <summary>Lets polkit ask the user for a password. Calls that change something then have no time limit.</summary>
    public bool AllowInteractiveAuthorization { get; init; }

    /// <summary>The manager's own members, for what this class does not cover.</summary>
    public ManagerProxy Proxy { get; } = new(bus, BusName, "/org/freedesktop/systemd1");

    /// <summary>False on systemd's own socket, where there are no names.</summary>
    internal bool IsOnBus => Proxy.Connection.UniqueName is not null;

    private UnitControlProxy Control => new(Proxy.Connection, BusName, Proxy.Path) { CallDefaults = Proxy.CallDefaults };

    /// <summary>Gives a unit's object, for a <see cref="UnitProxy"/> or <see cref="ServiceProxy"/>.</summary>
    public static ObjectPath GetUnitPath(string unit) =>
        new ObjectPath("/org/freedesktop/systemd1/unit").AppendEscaped(UnitNames.Complete(unit));

    /// <summary>Starts a unit, and waits until it has started.</summary>
    /// <param name="unit">The unit's name.</param>
    /// <param name="cancellationToken">Ends the wait. The job goes on.</param>
    /// <exception cref="JobFailedException">The job did not succeed.</exception>
    /// <exception cref="NoSuchUnitException">There is no such unit.</exception>
    public Task StartAsync(string unit, CancellationToken cancellationToken = default) =>
        RunJobAsync(UnitNames.Complete(unit), "start", Proxy.StartUnitAsync, cancellationToken);

    /// <summary>Stops a unit, and waits until it has stopped.</summary>
    /// <inheritdoc cref="StartAsync"/>
    public Task StopAsync(string unit, CancellationToken cancellationToken = default) =>
        RunJobAsync(UnitNames.Complete(unit), "stop", Proxy.StopUnitAsync, cancellationToken);

    /// <summary>Stops a unit if it runs, starts it, and waits until it has started.</summary>
    /// <inheritdoc cref="StartAsync"/>
    public Task RestartAsync(string unit, CancellationToken cancellationToken = default) =>
        RunJobAsync(UnitNames.Complete(unit), "restart", Proxy.RestartUnitAsync, cancellationToken);

    /// <summary>Restarts a unit if it runs, and waits for that. One that is stopped stays so.</summary>
    /// <inheritdoc cref="StartAsync"/>
    public Task RestartIfRunningAsync(string unit, CancellationToken cancellationToken = default) =>
        RunJobAsync(UnitNames.Complete(unit), "restart", Control.TryRestartUnitAsync, cancellationToken);

    /// <summary>Makes a running unit read its own configuration again, and waits for that.</summary>
    /// <inheritdoc cref="StartAsync"/>
    public Task ReloadAsync(string unit, CancellationToken cancellationToken = default) =>
        RunJobAsync(UnitNames.Complete(unit), "reload", Proxy.ReloadUnitAsync, cancellationToken);

    /// <summary>Creates a unit that has no file, as <c>systemd-run</c> does, and waits until it has started.</summary>
    /// <param name="unit">A <see cref="TransientService"/> or <see cref="TransientScope"/>.</param>
    /// <param name="cancellationToken">Ends the wait. The job goes on.</param>
    /// <returns>The unit's whole name.</returns>
    /// <exception cref="JobFailedException">It did not start.</exception>
    /// <exception cref="UnitExistsException">The name is taken.</exception>
    public async Task<string> StartTransientAsync(TransientUnit unit, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(unit);
        string name = unit.ChooseName();
        await CreateAsync(name, unit, null, cancellationToken).ConfigureAwait(false);
        return name;
    }

    /// <summary>Creates a timer that runs a service, as <c>systemd-run --on-calendar</c> does. It lasts until it is stopped, or the next boot.</summary>
    /// <param name="service">What to run.</param>
    /// <param name="schedule">When.</param>
    /// <param name="cancellationToken">Ends the wait. The job goes on.</param>
    /// <returns>The timer's whole name, which is the service's with <c>.timer</c> as its type.</returns>
    /// <exception cref="UnitExistsException">The name is taken.</exception>
    public async Task<string> ScheduleAsync(TransientService service, TimerSchedule schedule, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(service);
        ArgumentNullException.ThrowIfNull(schedule);
        return await CreateAsync(service.ChooseName(), service, schedule, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Gives the time of a timer's next run, or null if none is planned, as while its service runs.</summary>
    /// <param name="timer">The timer's name. Here one without a type means a timer.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="NoSuchUnitException">There is no such timer.</exception>
    public Task<DateTimeOffset?> GetNextRunAsync(string timer, CancellationToken cancellationToken = default) =>
        NextRun.FindAsync(this, UnitNames.Complete(timer, ".timer"), cancellationToken);

    /// <summary>Makes a unit start at boot, or whenever its <c>[Install]</c> section says. It does not start it now.</summary>
    /// <param name="unit">The unit's name, or the full path of its file.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <returns>False if it was enabled already.</returns>
    /// <exception cref="NoSuchUnitException">There is no such file.</exception>
    /// <exception cref="DBusException"><c>NotSupported</c>: the file does not say how to enable it.</exception>
    public async Task<bool> EnableAsync(string unit, CancellationToken cancellationToken = default)
    {
        string name = UnitNames.Complete(unit);
        var (hasInstallSection, changes) = await RequireFileAsync(
                name,
                Proxy.EnableUnitFilesAsync([name], untilReboot: false, force: false, ForChange(cancellationToken))
            )
            .ConfigureAwait(false);
        if (!hasInstallSection && changes.Length == 0)
        {
            throw new DBusException(
                DBusErrors.NotSupported,
                $"{name} cannot be enabled: its file has no [Install] section, or it is a template and needs an instance."
            );
        }

        return await ReloadIfAsync(changes.Length > 0, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Undoes <see cref="EnableAsync"/>. It does not stop the unit.</summary>
    /// <param name="unit">The unit's name.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <returns>False if it was not enabled.</returns>
    /// <exception cref="NoSuchUnitException">There is no such file.</exception>
    public async Task<bool> DisableAsync(string unit, CancellationToken cancellationToken = default)
    {
        string name = UnitNames.Complete(unit);
        var changes = await RequireFileAsync(name, Proxy.DisableUnitFilesAsync([name], untilReboot: false, ForChange(cancellationToken)))
            .ConfigureAwait(false);
        return await ReloadIfAsync(changes.Length > 0, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Forbids every start of a unit, until it is unmasked. It does not stop the unit.</summary>
    /// <param name="unit">The unit's name. It need not exist.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <returns>False if it was masked already.</returns>
    /// <exception cref="UnitExistsException">Its file is in <c>/etc/systemd/system</c>, where the mask would replace it.</exception>
    public async Task<bool> MaskAsync(string unit, CancellationToken cancellationToken = default)
    {
        var changes = await Control
            .MaskUnitFilesAsync([UnitNames.Complete(unit)], untilReboot: false, force: false, ForChange(cancellationToken))
            .ConfigureAwait(false);
        return await ReloadIfAsync(changes.Length > 0, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Undoes <see cref="MaskAsync"/>.</summary>
    /// <inheritdoc cref="MaskAsync" path="/param"/>
    /// <returns>False if it was not masked.</returns>
    public async Task<bool> UnmaskAsync(string unit, CancellationToken cancellationToken = default)
    {
        var changes = await Control
            .UnmaskUnitFilesAsync([UnitNames.Complete(unit)], untilReboot: false, ForChange(cancellationToken))
            .ConfigureAwait(false);
        return await ReloadIfAsync(changes.Length > 0, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Makes the manager read the unit files again, as <c>systemctl daemon-reload</c> does.</summary>
    public Task ReloadUnitFilesAsync(CancellationToken cancellationToken = default) =>
        // Generators run first, and may take longer than a call's usual limit.
        Proxy.ReloadAsync(ForChange(cancellationToken) with { Timeout = Timeout.InfiniteTimeSpan });

    /// <summary>Lists the units in memory, by name: those that run, have failed, or are needed by another.</summary>
    /// <param name="pattern">A shell pattern for the whole name, such as <c>*.service</c>.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public async Task<IReadOnlyList<UnitStatus>> ListUnitsAsync(string pattern = "*", CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(pattern);
        return await LoadUnitsAsync([], pattern, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Lists the unit files on disk, by name.</summary>
    /// <inheritdoc cref="ListUnitsAsync" path="/param"/>
    public async Task<IReadOnlyList<UnitFile>> ListUnitFilesAsync(string pattern = "*", CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(pattern);
        var files = await Proxy.ListUnitFilesByPatternsAsync([], [pattern], cancellationToken).ConfigureAwait(false);
        return
        [
            .. files
                .Select(file => new UnitFile { Path = file.Path, State = file.State })
                .OrderBy(file => file.Name, StringComparer.Ordinal),
        ];
    }

    /// <summary>Gives a unit's state. One that does not exist is <see cref="UnitLoadState.NotFound"/>.</summary>
    public async Task<UnitStatus> GetStatusAsync(string unit, CancellationToken cancellationToken = default)
    {
        ObjectPath path = await Proxy.LoadUnitAsync(UnitNames.Complete(unit), cancellationToken).ConfigureAwait(false);
        return UnitStatus.From(
            await new UnitProxy(Proxy.Connection, BusName, path).Properties.GetAllAsync(cancellationToken).ConfigureAwait(false)
        );
    }

    /// <summary>Gives a unit's state now, and after each change. The unit need not exist yet.</summary>
    public IAsyncEnumerable<UnitStatus> WatchAsync(string unit, CancellationToken cancellationToken = default) =>
        UnitWatch
            .FollowAsync(this, unit, CancellationToken.None)
            .SelectChanges(status => status, Equals, CancellationToken.None)
            .EndWithConnection(Proxy.Connection, cancellationToken);

    /// <summary>Gives what <see cref="ListUnitsAsync"/> does, now and after each change. Quick changes may come as one.</summary>
    /// <inheritdoc cref="ListUnitsAsync" path="/param"/>
    public IAsyncEnumerable<IReadOnlyList<UnitStatus>> WatchUnitsAsync(string pattern, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(pattern);
        return new ManyUnitsWatch(this)
            .FollowListAsync(pattern, CancellationToken.None)
            .EndWithConnection(Proxy.Connection, cancellationToken);
    }

    /// <summary>Gives each unit that has failed, and then each failure as it happens.</summary>
    public IAsyncEnumerable<UnitFailure> WatchFailuresAsync(CancellationToken cancellationToken = default) =>
        new ManyUnitsWatch(this).FollowFailuresAsync(CancellationToken.None).EndWithConnection(Proxy.Connection, cancellationToken);

    /// <summary>Says why a unit's last run went wrong, also while it waits to be restarted. It gives null if that did not.</summary>
    public async Task<UnitFailure?> GetFailureAsync(string unit, CancellationToken cancellationToken = default)
    {
        UnitStatus status = await GetStatusAsync(unit, cancellationToken).ConfigureAwait(false);
        var run = await ServiceRuns.ReadAsync(Proxy.Connection, status.Name, cancellationToken).ConfigureAwait(false);
        bool hasFailed = run?.Result is { } result
            ? result is not ("success" or "exec-condition")
            : status.ActiveState == UnitActiveState.Failed;
        return hasFailed ? ServiceRuns.Explain(status.Name, run) : null;
    }

    internal async Task<IReadOnlyList<UnitStatus>> LoadUnitsAsync(string[] states, string pattern, DBusCallContext call)
    {
        var units = await Proxy.ListUnitsByPatternsAsync(states, [pattern], call).ConfigureAwait(false);
        return
        [
            .. units
                .Select(unit => UnitStatus.From(unit.Name, unit.Description, unit.LoadState, unit.ActiveState, unit.SubState))
                .OrderBy(unit => unit.Name, StringComparer.Ordinal),
        ];
    }

    /// <summary>Turns the signals on. They stay on, since other code on the same connection may count on them.</summary>
    internal async Task SubscribeAsync(DBusCallContext call)
    {
        try
        {
            await Proxy.SubscribeAsync(call).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == "org.freedesktop.systemd1.AlreadySubscribed")
        {
            // That is what was wanted.
        }
    }

    /// <summary>Some versions of systemd report a missing unit file with the general error for files.</summary>
    private static async Task<T> RequireFileAsync<T>(string name, Task<T> change)
    {
        try
        {
            return await change.ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.FileNotFound)
        {
            throw new NoSuchUnitException($"The unit file {name} does not exist.");
        }
    }

    /// <summary>Gives the name of the unit that was started, which with a schedule is the timer.</summary>
    private async Task<string> CreateAsync(string name, TransientUnit unit, TimerSchedule? schedule, CancellationToken cancellationToken)
    {
        // systemd 252 takes ExecStartEx too, but then cannot read the unit back at a reload.
        const int FirstWithExecStartEx = 254;
        bool usesExecStartEx =
            unit is TransientService { HasDollarSign: true }
            && await GetVersionAsync(cancellationToken).ConfigureAwait(false) >= FirstWithExecStartEx;
        (string, Variant)[] properties = unit.ListProperties(usesExecStartEx);
        (string, Variant)[]? timer = schedule?.ListProperties(unit, await GetAgeAsync(cancellationToken).ConfigureAwait(false));
        string started = timer is null ? name : Path.ChangeExtension(name, ".timer");
        await RunJobAsync(started, "start", QueueAsync, cancellationToken).ConfigureAwait(false);
        return started;

        Task<ObjectPath> QueueAsync(string _, string mode, DBusCallContext context) =>
            Proxy.StartTransientUnitAsync(started, mode, timer ?? properties, timer is null ? [] : [(name, properties)], context);
    }

    /// <summary>Gives the first number in systemd's version, or zero.</summary>
    private async Task<int> GetVersionAsync(CancellationToken cancellationToken)
    {
        string text = await Proxy.Properties.Version.GetAsync(cancellationToken).ConfigureAwait(false);
        return int.TryParse(text.SkipWhile(letter => !char.IsAsciiDigit(letter)).TakeWhile(char.IsAsciiDigit).ToArray(), out int version)
            ? version
            : 0;
    }

    /// <summary>Gives the microseconds since the manager started, on the clock that it shares with this process.</summary>
    private async Task<ulong?> GetAgeAsync(CancellationToken cancellationToken)
    {
        ulong? start = await Control.Properties.UserspaceTimestampMonotonic.GetAsync(cancellationToken).ConfigureAwait(false);
        ulong now = (ulong)TimeProvider.System.GetElapsedTime(0).TotalMicroseconds;
        return start <= now ? now - start : null;
    }

    private async Task<bool> ReloadIfAsync(bool hasChanged, CancellationToken cancellationToken)
    {
        if (hasChanged)
        {
            await ReloadUnitFilesAsync(cancellationToken).ConfigureAwait(false);
        }

        return hasChanged;
    }

    private async Task RunJobAsync(
        string unit,
        string verb,
        Func<string, string, DBusCallContext, Task<ObjectPath>> queue,
        CancellationToken cancellationToken
    )
    {
        using var wait = new JobWait(this, unit, verb);
        await wait.RunAsync(() => queue(unit, Replace, ForChange(cancellationToken)), cancellationToken).ConfigureAwait(false);
    }

    private DBusCallContext ForChange(CancellationToken cancellationToken) =>
        AllowInteractiveAuthorization ? CommonOptions.MayPrompt(cancellationToken) : cancellationToken;
}
