using System.Runtime.CompilerServices;

namespace DBusGen.Systemd;

/// <summary>Follows one unit, and has what systemd does not announce fetched when it may have changed.</summary>
internal static class UnitWatch
{
    public static async IAsyncEnumerable<UnitStatus> FollowAsync(
        SystemdManager systemd,
        string unit,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        // Signals come only from the path of the real name, not from an alias's.
        ObjectPath path = await systemd.Proxy.LoadUnitAsync(UnitNames.Complete(unit), cancellationToken).ConfigureAwait(false);
        using var snapshots = await StartAsync(systemd, path, cancellationToken).ConfigureAwait(false);
        bool wasInactive = false;
        string? description = null;
        await foreach (UnitProxy.PropertySnapshot snapshot in snapshots.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            // systemd does not announce that a unit was loaded, so its first steps come before that news. Only a loaded one can start.
            var status = UnitStatus.From(snapshot);
            if (status is not { LoadState: UnitLoadState.NotFound, ActiveState: not UnitActiveState.Inactive })
            {
                description = null;
            }
            else if (wasInactive)
            {
                description = await FetchDescriptionAsync(systemd, path, cancellationToken).ConfigureAwait(false) ?? status.Description;
            }

            wasInactive = status.ActiveState == UnitActiveState.Inactive;
            yield return description is null ? status : status with { LoadState = UnitLoadState.Loaded, Description = description };
        }
    }

    private static Task<string?> FetchDescriptionAsync(SystemdManager systemd, ObjectPath path, CancellationToken cancellationToken)
    {
        var unit = new UnitProxy(systemd.Proxy.Connection, SystemdManager.BusName, path);
        return ServiceErrors.ReadOrDefaultAsync(() => unit.Properties.Description.GetAsync(cancellationToken));
    }

    private static async Task<DBusSubscription<UnitProxy.PropertySnapshot>> StartAsync(
        SystemdManager systemd,
        ObjectPath path,
        CancellationToken cancellationToken
    )
    {
        ManagerProxy manager = systemd.Proxy;
        await systemd.SubscribeAsync(cancellationToken).ConfigureAwait(false);
        var unit = new UnitProxy(manager.Connection, SystemdManager.BusName, path);
        var snapshots = await unit.Properties.WatchAllAsync(CommonOptions.LoadedAtStart, cancellationToken).ConfigureAwait(false);
        try
        {
            var reloads = await manager.Signals.Reloading.SubscribeAsync(null, cancellationToken).ConfigureAwait(false);
            snapshots.ReloadOn(reloads, begins => !begins);

            // A new systemd, or the same one after a reconnection, sends nothing until it is asked again.
            var subscriptions = await manager.WatchStateAsync(SubscribeAsync, null, cancellationToken).ConfigureAwait(false);
            snapshots.ReloadOn(subscriptions);

            // UnitNew takes the place of a unit's first change. But reading a stopped unit loads it for a moment too, so it counts only if the
            // unit stays in memory.
            var inMemory = await manager.WatchStateAsync(IsInMemoryAsync, null, cancellationToken).ConfigureAwait(false);
            snapshots.ReloadOn(inMemory, isInMemory => isInMemory);
            var loadings = await manager.Signals.UnitNew.SubscribeAsync(null, cancellationToken).ConfigureAwait(false);
            inMemory.ReloadOn(loadings, loaded => loaded.Item2 == path);
            return snapshots;
        }
        catch
        {
            snapshots.Dispose();
            throw;
        }

        async Task<bool> SubscribeAsync(DBusCallContext call)
        {
            await systemd.SubscribeAsync(call).ConfigureAwait(false);
            return true;
        }

        async Task<bool> IsInMemoryAsync(DBusCallContext call)
        {
            try
            {
                await manager.GetUnitAsync(path.UnescapedName, call).ConfigureAwait(false);
                return true;
            }
            catch (NoSuchUnitException)
            {
                return false;
            }
        }
    }
}
