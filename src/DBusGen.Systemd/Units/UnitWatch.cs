namespace DBusGen.Systemd;

/// <summary>
/// Follows one unit. Its two states are taken from each signal together, so every item is a state that the unit really had. What systemd
/// does not announce is fetched when it may have changed.
/// </summary>
internal sealed class UnitWatch(SystemdManager systemd, ObjectPath path) : IDisposable
{
    private readonly UnitProxy _unit = new(systemd.Proxy.Connection, SystemdManager.BusName, path);
    private readonly EventQueue<bool> _fetchRequests = new(keepsOnlyLatest: true);
    private readonly Lock _gate = new();
    private UnitStatus? _status;
    private (UnitActiveState Active, string Sub) _announced;
    private long _announcements;
    private ulong _fetchedChangeTime;

    public EventQueue<UnitStatus> Statuses { get; } = new();

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        ManagerProxy manager = systemd.Proxy;
        var changes = new PropertyChangesProxy(manager.Connection, SystemdManager.BusName, path);
        await Statuses
            .FeedFromAsync(changes.Signals.PropertiesChanged.SubscribeAsync(change => OnChanged(change.Changed), null, cancellationToken))
            .ConfigureAwait(false);
        await Statuses
            .FeedFromAsync(manager.Signals.UnitNew.SubscribeAsync(unit => OnLoadedAsync(unit.Item1, unit.Item2), null, cancellationToken))
            .ConfigureAwait(false);
        await Statuses
            .FeedFromAsync(manager.Signals.Reloading.SubscribeAsync(begins => FetchIf(!begins), null, cancellationToken))
            .ConfigureAwait(false);
        await Statuses
            .FeedFromAsync(
                manager.Connection.WatchNameAsync(SystemdManager.BusName, owner => FetchIf(owner is not null), null, cancellationToken)
            )
            .ConfigureAwait(false);
        await FetchAsync(cancellationToken).ConfigureAwait(false);
        _ = FetchOnRequestAsync();
    }

    public void Dispose()
    {
        _fetchRequests.Dispose();
        Statuses.Dispose();
    }

    private void FetchIf(bool condition)
    {
        if (condition)
        {
            _fetchRequests.Add(true);
        }
    }

    /// <summary>
    /// This signal takes the place of a unit's first change. But reading a stopped unit loads it for a moment too, so a fetch for every
    /// such signal would never end.
    /// </summary>
    private async Task OnLoadedAsync(string name, ObjectPath loaded)
    {
        if (loaded != path)
        {
            return;
        }

        try
        {
            await systemd.Proxy.GetUnitAsync(name).ConfigureAwait(false);
            _fetchRequests.Add(true);
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            // It has been unloaded again, so it is as stopped as before.
        }
    }

    private void OnChanged(Dictionary<string, Variant> changed)
    {
        if (
            !changed.TryGetValue(nameof(IUnit.ActiveState), out Variant active)
            || !changed.TryGetValue(nameof(IUnit.SubState), out Variant sub)
        )
        {
            return;
        }

        lock (_gate)
        {
            // When callbacks run late, a fetch may already have given a newer state. A unit that was just loaded has no time.
            if (
                changed.GetValueOrDefault(nameof(IUnit.StateChangeTimestampMonotonic)).TryGet<ulong>(out ulong time)
                && time != 0
                && time < _fetchedChangeTime
            )
            {
                return;
            }

            _announced = (UnitStatus.ParseActiveState(active.GetString()), sub.GetString());
            _announcements++;
            if (_status is not null)
            {
                Publish(WithAnnouncedState(_status));
            }
        }
    }

    private async Task FetchOnRequestAsync()
    {
        await foreach (bool _ in _fetchRequests.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
        {
            try
            {
                await FetchAsync(CancellationToken.None).ConfigureAwait(false);
            }
            catch (DBusException error) when (error.MeansNoService() || error.ErrorName == DBusErrors.Disconnected)
            {
                // There is another request when systemd is back.
            }
            catch (Exception error) when (error is DBusException or ObjectDisposedException)
            {
                Statuses.End(error);
            }
        }
    }

    private async Task FetchAsync(CancellationToken cancellationToken)
    {
        await systemd.SubscribeAsync(cancellationToken).ConfigureAwait(false);
        long before;
        lock (_gate)
        {
            before = _announcements;
        }

        UnitProxy.PropertySnapshot fetched = await _unit.Properties.GetAllAsync(cancellationToken).ConfigureAwait(false);
        lock (_gate)
        {
            if (_announcements == before)
            {
                _fetchedChangeTime = fetched.StateChangeTimestampMonotonic ?? 0;
                Publish(UnitStatus.From(fetched));
            }
            else
            {
                // The signals tell each step, also the one to the fetched state.
                Publish(WithAnnouncedState(UnitStatus.From(fetched)));
            }
        }
    }

    private UnitStatus WithAnnouncedState(UnitStatus status) => status with { ActiveState = _announced.Active, SubState = _announced.Sub };

    private void Publish(UnitStatus status)
    {
        if (status != _status)
        {
            _status = status;
            Statuses.Add(status);
        }
    }
}
