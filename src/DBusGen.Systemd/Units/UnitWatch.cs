namespace DBusGen.Systemd;

/// <summary>Follows one unit, and has what systemd does not announce fetched when it may have changed.</summary>
internal static class UnitWatch
{
    public static async Task<DBusSubscription<UnitProxy.PropertySnapshot>> StartAsync(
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
