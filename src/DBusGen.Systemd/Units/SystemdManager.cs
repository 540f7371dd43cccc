using System.Runtime.CompilerServices;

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
        (string, Variant)[] properties = unit.ListProperties();
        await RunJobAsync(name, "start", QueueAsync, cancellationToken).ConfigureAwait(false);
        return name;

        Task<ObjectPath> QueueAsync(string name, string mode, DBusCallContext context) =>
            Proxy.StartTransientUnitAsync(name, mode, properties, [], context);
    }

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
        var units = await Proxy.ListUnitsByPatternsAsync([], [pattern], cancellationToken).ConfigureAwait(false);
        return
        [
            .. units
                .Select(unit => UnitStatus.From(unit.Name, unit.Description, unit.LoadState, unit.ActiveState, unit.SubState))
                .OrderBy(unit => unit.Name, StringComparer.Ordinal),
        ];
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
        FollowAsync(unit, CancellationToken.None).EndWithConnection(Proxy.Connection, cancellationToken);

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

    private async IAsyncEnumerable<UnitStatus> FollowAsync(string unit, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        // Signals come only from the path of the real name, not from an alias's.
        ObjectPath path = await Proxy.LoadUnitAsync(UnitNames.Complete(unit), cancellationToken).ConfigureAwait(false);
        using var snapshots = await UnitWatch.StartAsync(this, path, cancellationToken).ConfigureAwait(false);
        await foreach (UnitStatus status in snapshots.SelectChanges(UnitStatus.From, Equals, cancellationToken).ConfigureAwait(false))
        {
            yield return status;
        }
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
