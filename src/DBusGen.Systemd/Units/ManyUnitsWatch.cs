using System.IO.Enumeration;
using System.Runtime.CompilerServices;

namespace DBusGen.Systemd;

/// <summary>Follows units whose names are not known beforehand.</summary>
internal sealed class ManyUnitsWatch(SystemdManager systemd)
{
    private const string Failed = "failed";

    // systemd sends a service's own values right before its state. By the time that they could be fetched, it may have run again.
    private DBusMessage? _lastOfService;

    private ManagerProxy Manager => systemd.Proxy;

    private DBusConnection Bus => Manager.Connection;

    public async IAsyncEnumerable<IReadOnlyList<UnitStatus>> FollowListAsync(
        string pattern,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        using var units = await Manager.WatchStateAsync(LoadAsync, CommonOptions.LoadedAtStart, cancellationToken).ConfigureAwait(false);
        var signals = new UnitControlProxy(Bus, Manager.Destination, Manager.Path).Signals;
        units.ReloadOn(await Manager.Signals.Reloading.SubscribeAsync(null, cancellationToken).ConfigureAwait(false), begins => !begins);
        units.ReloadOn(await Manager.Signals.UnitNew.SubscribeAsync(null, cancellationToken).ConfigureAwait(false), unit =>
            MayMatch(unit.Item1)
        );
        units.ReloadOn(await signals.UnitRemoved.SubscribeAsync(null, cancellationToken).ConfigureAwait(false), unit =>
            MayMatch(unit.Item1)
        );
        units.ReloadOn(await SubscribeToChangesAsync("Unit", cancellationToken).ConfigureAwait(false), change =>
            MayMatch(change.Path!.Value.UnescapedName)
        );
        await foreach (var list in units.SelectChanges(list => list, Enumerable.SequenceEqual, cancellationToken).ConfigureAwait(false))
        {
            yield return list;
        }

        async Task<IReadOnlyList<UnitStatus>> LoadAsync(DBusCallContext call)
        {
            await systemd.SubscribeAsync(call).ConfigureAwait(false);
            return await systemd.LoadUnitsAsync([], pattern, call).ConfigureAwait(false);
        }

        // systemd does the matching. This only saves reloads, and leaves alone what the framework reads differently.
        bool MayMatch(string unit) =>
            pattern.AsSpan().ContainsAny('[', '\\') || FileSystemName.MatchesSimpleExpression(pattern, unit, ignoreCase: false);
    }

    /// <summary>A list alone would miss a unit that is restarted or removed at once, and signals alone what failed unheard.</summary>
    public async IAsyncEnumerable<UnitFailure> FollowFailuresAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var news = new DBusMergedSubscription<Failing[]>(Bus);
        news.Add(await SubscribeToChangesAsync("Service", cancellationToken).ConfigureAwait(false), NoteService);
        news.Add(await SubscribeToChangesAsync("Unit", cancellationToken).ConfigureAwait(false), FindFailure);
        news.Add(
            await Manager.WatchStateAsync(ListFailedAsync, CommonOptions.LoadedAtStart, cancellationToken).ConfigureAwait(false),
            all => all
        );

        // systemd repeats a unit's state in many signals. The time tells a new failure from a repeat.
        Dictionary<string, ulong> given = [];
        await foreach (Failing[] batch in news.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            foreach (Failing failing in batch.Where(failing => failing.Time > given.GetValueOrDefault(failing.Unit)))
            {
                Remember(given, failing.Unit, failing.Time);
                yield return await ExplainAsync(failing, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Made-up names would pile up, so the oldest go. The worst that follows is that an old failure is given again.</summary>
    private static void Remember(Dictionary<string, ulong> given, string unit, ulong time)
    {
        const int MostUnits = 4096;
        given[unit] = time;
        if (given.Count > MostUnits)
        {
            given.Remove(given.MinBy(entry => entry.Value).Key);
        }
    }

    private Failing[] NoteService(DBusMessage signal)
    {
        _lastOfService = signal;
        return [];
    }

    private Failing[] FindFailure(DBusMessage signal)
    {
        var values = signal.ReadBody()[1].GetDictionary<string, Variant>();
        bool hasFailed = values.GetValueOrDefault(nameof(IUnit.ActiveState)) == Failed;
        return hasFailed && values.GetValueOrDefault(nameof(IUnit.StateChangeTimestampMonotonic)).TryGet(out ulong time)
            ? [new Failing(signal.Path!.Value.UnescapedName, time, _lastOfService?.Path == signal.Path ? _lastOfService : null)]
            : [];
    }

    private Task<DBusSubscription<DBusMessage>> SubscribeToChangesAsync(string shortInterface, CancellationToken cancellationToken)
    {
        string sender = systemd.IsOnBus ? $"sender='{SystemdManager.BusName}'," : "";
        var rule = DBusMatchRule.Parse(
            $"type='signal',{sender}path_namespace='/org/freedesktop/systemd1/unit',member='PropertiesChanged',arg0='org.freedesktop.systemd1.{shortInterface}'"
        );
        return Bus.SubscribeAsync(rule, options: null, cancellationToken);
    }

    private async Task<Failing[]> ListFailedAsync(DBusCallContext call)
    {
        await systemd.SubscribeAsync(call).ConfigureAwait(false);
        List<Failing> found = [];
        foreach (UnitStatus listed in await systemd.LoadUnitsAsync([Failed], "*", call).ConfigureAwait(false))
        {
            var unit = new UnitProxy(Bus, Manager.Destination, SystemdManager.GetUnitPath(listed.Name));
            if (
                await unit.Properties.GetAllAsync(call).ConfigureAwait(false) is
                { ActiveState: Failed, StateChangeTimestampMonotonic: { } time }
            )
            {
                found.Add(new Failing(listed.Name, time));
            }
        }

        return [.. found];
    }

    private async Task<UnitFailure> ExplainAsync(Failing failing, CancellationToken cancellationToken)
    {
        // The failure counts even if systemd is too busy to say more, or is restarting.
        ServiceRunProxy.PropertySnapshot? run = await ServiceErrors
            .ReadOrDefaultAsync(() => ServiceRuns.ReadAsync(Bus, failing.Unit, cancellationToken))
            .ConfigureAwait(false);
        return failing.OfService is { } signal
            ? ServiceRuns.Explain(failing.Unit, signal.ReadBody()[1].GetDictionary<string, Variant>(), run)
            : ServiceRuns.Explain(failing.Unit, run);
    }

    private sealed record Failing(string Unit, ulong Time, DBusMessage? OfService = null);
}
