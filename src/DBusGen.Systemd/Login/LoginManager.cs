using System.Runtime.CompilerServices;

namespace DBusGen.Systemd;

/// <summary>logind: sessions, inhibitor locks, and a chance to finish before sleep or shutdown.</summary>
/// <param name="bus">A connection to the system bus, which stays yours.</param>
/// <example>
/// <code>
/// using var awake = await new LoginManager(bus).InhibitAsync(InhibitorTargets.Sleep, "Backup", "Copying files");
/// </code>
/// </example>
public sealed class LoginManager(DBusConnection bus)
{
    private const string BusName = "org.freedesktop.login1";

    /// <summary>Lets polkit ask the user for a password, which some locks need. Taking a lock then has no time limit.</summary>
    public bool AllowInteractiveAuthorization { get; init; }

    /// <summary>logind's own members, for what this class does not cover.</summary>
    public LoginProxy Proxy { get; } = new(bus, BusName, "/org/freedesktop/login1");

    /// <summary>Blocks sleep, shutdown or the like until the lock is disposed. An administrator can still force them.</summary>
    /// <param name="what">What to block.</param>
    /// <param name="who">Your program's name, for people.</param>
    /// <param name="why">The reason, for people.</param>
    /// <param name="cancellationToken">Cancels taking the lock, not the lock.</param>
    public Task<InhibitorLock> InhibitAsync(InhibitorTargets what, string who, string why, CancellationToken cancellationToken = default) =>
        TakeLockAsync(what, who, why, "block", ForLock(cancellationToken));

    /// <summary>Makes the machine wait for some work each time before it sleeps, until the result is disposed.</summary>
    /// <param name="who">Your program's name, for people.</param>
    /// <param name="why">The reason, for people.</param>
    /// <param name="work">Its token fires when logind will wait no longer, by default after 5 seconds, and on disposal.</param>
    /// <param name="afterWaking">Runs when the machine has woken, or has failed to sleep.</param>
    /// <param name="cancellationToken">Cancels setting this up.</param>
    public Task<IDisposable> BeforeSleepAsync(
        string who,
        string why,
        Func<CancellationToken, Task> work,
        Func<Task>? afterWaking = null,
        CancellationToken cancellationToken = default
    ) => DelayAsync(InhibitorTargets.Sleep, who, why, work, afterWaking, cancellationToken);

    /// <summary>Makes the machine wait for some work before it turns off or restarts, until the result is disposed.</summary>
    /// <param name="who">Your program's name, for people.</param>
    /// <param name="why">The reason, for people.</param>
    /// <param name="work">Its token fires when logind will wait no longer, by default after 5 seconds, and on disposal.</param>
    /// <param name="cancellationToken">Cancels setting this up.</param>
    public Task<IDisposable> BeforeShutdownAsync(
        string who,
        string why,
        Func<CancellationToken, Task> work,
        CancellationToken cancellationToken = default
    ) => DelayAsync(InhibitorTargets.Shutdown, who, why, work, null, cancellationToken);

    /// <summary>Lists the locks of all programs.</summary>
    public async Task<IReadOnlyList<Inhibitor>> ListInhibitorsAsync(CancellationToken cancellationToken = default)
    {
        var locks = await Proxy.ListInhibitorsAsync(cancellationToken).ConfigureAwait(false);
        return Array.ConvertAll(locks, held => new Inhibitor
        {
            What = InhibitorTargetNames.Parse(held.What),
            Who = held.Who,
            Why = held.Why,
            IsDelay = held.Mode == "delay",
            IsWeak = held.Mode == "block-weak",
            UserId = held.UserId,
            ProcessId = (int)held.ProcessId,
        });
    }

    /// <summary>Says whether this program may make the machine sleep, restart or turn off, as a menu needs to know.</summary>
    public async Task<PowerAvailability> GetAvailabilityAsync(PowerAction action, CancellationToken cancellationToken = default)
    {
        var checks = new PowerChecksProxy(Proxy.Connection, BusName, Proxy.Path);
        Func<DBusCallContext, Task<string>> ask = action switch
        {
            PowerAction.Suspend => checks.CanSuspendAsync,
            PowerAction.Hibernate => checks.CanHibernateAsync,
            PowerAction.HybridSleep => checks.CanHybridSleepAsync,
            PowerAction.SuspendThenHibernate => checks.CanSuspendThenHibernateAsync,
            PowerAction.Reboot => checks.CanRebootAsync,
            PowerAction.PowerOff => checks.CanPowerOffAsync,
            _ => throw new ArgumentOutOfRangeException(nameof(action), action, "There is no such action."),
        };
        return await ask(cancellationToken).ConfigureAwait(false) switch
        {
            "yes" => PowerAvailability.Allowed,
            "challenge" => PowerAvailability.NeedsAuthentication,
            "na" => PowerAvailability.Unsupported,
            _ => PowerAvailability.Denied,
        };
    }

    /// <summary>Lists the sessions, by id.</summary>
    public Task<IReadOnlyList<LoginSession>> ListSessionsAsync(CancellationToken cancellationToken = default) =>
        LoadSessionsAsync(cancellationToken);

    /// <summary>Gives the sessions now, and again when one begins, ends or changes. Quick changes may come as one.</summary>
    public IAsyncEnumerable<IReadOnlyList<LoginSession>> WatchSessionsAsync(CancellationToken cancellationToken = default) =>
        FollowSessionsAsync(CancellationToken.None).EndWithConnection(Proxy.Connection, cancellationToken);

    private static string? NullIfEmpty(string? text) => string.IsNullOrEmpty(text) ? null : text;

    private async IAsyncEnumerable<IReadOnlyList<LoginSession>> FollowSessionsAsync(
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        // Sessions last through a restart of logind, so the watch says nothing while it is away.
        using var sessions = await Proxy
            .WatchStateAsync(LoadSessionsAsync, CommonOptions.LoadedAtStart, cancellationToken)
            .ConfigureAwait(false);

        // Any signal of a session's own object means that it may have changed.
        var ofSessions = new DBusMatchRule
        {
            Type = DBusMessageType.Signal,
            Sender = BusName,
            PathNamespace = "/org/freedesktop/login1/session",
        };
        sessions.ReloadOn(await Proxy.Signals.SessionNew.SubscribeAsync(null, cancellationToken).ConfigureAwait(false));
        sessions.ReloadOn(await Proxy.Signals.SessionRemoved.SubscribeAsync(null, cancellationToken).ConfigureAwait(false));
        sessions.ReloadOn(
            await Proxy.Connection.SubscribeAsync(ofSessions, options: null, cancellationToken).ConfigureAwait(false),
            Discard
        );
        await foreach (var list in sessions.SelectChanges(list => list, Enumerable.SequenceEqual, cancellationToken).ConfigureAwait(false))
        {
            yield return list;
        }

        static bool Discard(DBusMessage signal)
        {
            // A session's controller is sent descriptors, which must not stay open.
            signal.Dispose();
            return true;
        }
    }

    private async Task<IReadOnlyList<LoginSession>> LoadSessionsAsync(DBusCallContext call)
    {
        var listed = await Proxy.ListSessionsAsync(call).ConfigureAwait(false);
        LoginSession?[] sessions = await Task.WhenAll(
                listed.Select(session =>
                    CompleteAsync(
                        new LoginSession
                        {
                            Id = session.Id,
                            Path = session.Path,
                            UserId = session.UserId,
                            UserName = session.UserName,
                            Seat = NullIfEmpty(session.Seat),
                        },
                        call
                    )
                )
            )
            .ConfigureAwait(false);

        // Since systemd 256, a user's service manager has a session too, which is no login.
        return
        [
            .. sessions
                .OfType<LoginSession>()
                .Where(session => session.Class is not ("manager" or "manager-early"))
                .OrderBy(session => session.Id, StringComparer.Ordinal),
        ];
    }

    /// <summary>Gives null for a session that has ended since it was listed.</summary>
    private async Task<LoginSession?> CompleteAsync(LoginSession session, DBusCallContext call)
    {
        try
        {
            var proxy = new SessionProxy(Proxy.Connection, BusName, session.Path);
            SessionProxy.PropertySnapshot state = await proxy.Properties.GetAllAsync(call).ConfigureAwait(false);
            return session with
            {
                Terminal = NullIfEmpty(state.Terminal),
                Type = state.Type ?? "",
                Class = state.SessionClass ?? "",
                IsActive = state.Active == true,
                IsRemote = state.Remote == true,
                IsIdle = state.IdleHint == true,
                IsLocked = state.LockedHint == true,
            };
        }
        catch (DBusException error) when (error.MeansNoMember())
        {
            return null;
        }
    }

    private async Task<IDisposable> DelayAsync(
        InhibitorTargets what,
        string who,
        string why,
        Func<CancellationToken, Task> work,
        Func<Task>? after,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(work);
        var transition = new DelayedTransition(
            Proxy,
            call => TakeLockAsync(what, who, why, "delay", call),
            ForLock(CancellationToken.None),
            work,
            after
        );
        string announcement = what == InhibitorTargets.Sleep ? nameof(ILogin.PrepareForSleep) : nameof(ILogin.PrepareForShutdown);
        await transition.StartAsync(announcement, cancellationToken).ConfigureAwait(false);
        return transition;
    }

    private async Task<InhibitorLock> TakeLockAsync(InhibitorTargets what, string who, string why, string mode, DBusCallContext call) =>
        new(await Proxy.InhibitAsync(InhibitorTargetNames.Format(what), who, why, mode, call).ConfigureAwait(false));

    private DBusCallContext ForLock(CancellationToken cancellationToken) =>
        AllowInteractiveAuthorization ? CommonOptions.MayPrompt(cancellationToken) : cancellationToken;
}
