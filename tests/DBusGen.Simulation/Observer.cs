using System.Collections.Concurrent;

namespace DBusGen.Simulation;

/// <summary>All that the client follows of one service: a cache for each gauge, some watches, a signal, the name and perhaps a view.</summary>
internal sealed class Observer : IDisposable
{
    private const int WatchedGauges = 3;

    private static readonly string[] OfFirstGauge = ["snapshot", "fetched snapshot", "state"];

    private readonly Service _service;
    private readonly List<IDisposable> _held = [];
    private readonly GaugeProxy[] _proxies;
    private readonly ConcurrentDictionary<(string What, int Gauge), int> _lastSeen = [];
    private readonly ConcurrentDictionary<ObjectPath, GaugeProxy> _listed = [];
    private readonly ConcurrentDictionary<ObjectPath, GaugeProxy.PropertySnapshot> _snapshotsInView = [];
    private DBusObjectView? _view;
    private volatile string? _stepBack;

    public Observer(World world, DBusConnection client, Service service, bool hasView)
    {
        _service = service;
        _proxies = [.. Enumerable.Range(0, service.Size).Select(gauge => new GaugeProxy(client, service.Name, Service.PathOf(gauge)))];
        if (hasView)
        {
            _view = world.Await(DBusObjectView.CreateAsync(client, service.Name, "/gauges"), "Creating a view");
            _view.Watch<GaugeProxy>(proxy => _listed[proxy.Path] = proxy, proxy => _listed.TryRemove(proxy.Path, out _));
            _ = ReadAsync(_view.WatchSnapshots<GaugeProxy.PropertySnapshot>(), NoteInView);
        }

        var withValue = new DBusSubscriptionOptions { StartWithCurrentValue = true };
        List<Task<DBusSubscription>> subscribing = [Proxy.Signals.Ticked.SubscribeAsync(value => Note("tick", 0, value))];
        foreach (int gauge in Enumerable.Range(0, WatchedGauges))
        {
            subscribing.Add(_proxies[gauge].Properties.Value.WatchAsync(value => Note("watch", gauge, value), withValue));
            subscribing.Add(_proxies[gauge].Properties.Fetched.WatchAsync(value => Note("fetching watch", gauge, value), withValue));
        }

        _held.AddRange(world.Await(Task.WhenAll(subscribing), "Subscribing"));
        _held.AddRange(world.Await(Task.WhenAll(_proxies.Select(proxy => proxy.CachePropertiesAsync())), "Caching"));

        var snapshots = world.Await(Proxy.Properties.WatchAllAsync(withValue), "Watching all properties");
        var states = world.Await(Proxy.WatchStateAsync(Proxy.Properties.Value.GetAsync, withValue), "Watching the state");
        states.ReloadOn(world.Await(Proxy.Signals.Ticked.SubscribeAsync(), "Subscribing"));
        states.ReloadOn(world.Await(Proxy.Properties.Value.WatchAsync(), "Subscribing"));
        _held.AddRange(snapshots, states);
        _ = ReadAsync(states, value => Note("state", 0, value));
        _ = ReadAsync(snapshots, snapshot =>
        {
            Note("snapshot", 0, snapshot.Value ?? 0);
            Note("fetched snapshot", 0, snapshot.Fetched ?? 0);
        });
    }

    public Service Service => _service;

    public GaugeProxy Proxy => _proxies[0];

    /// <summary>Its watches then need rules of their own.</summary>
    public void DisposeView()
    {
        _view?.Dispose();
        _view = null;
    }

    /// <summary>Call it when the first gauge has just changed.</summary>
    public string? FindMissedChange()
    {
        int? value = _service.ValueOf(0);
        string[] kinds = ["tick", "watch", "fetching watch", .. OfFirstGauge];
        string? missed = Array.Find(kinds, what => _lastSeen.GetValueOrDefault((what, 0)) != value);
        return missed is null ? null : $"The {missed} of {_service.Name} has not had the value {value}.";
    }

    public string? FindUntruth()
    {
        if (_held.OfType<DBusSubscription>().FirstOrDefault(subscription => subscription.Completion.IsCompleted) is { } ended)
        {
            return $"A subscription to {_service.Name} has ended: {ended.Completion.Exception?.InnerException?.Message}";
        }

        for (int gauge = 0; gauge < _service.Size; gauge++)
        {
            foreach ((string what, int? seen) in ReadAll(gauge))
            {
                if (seen != _service.ValueOf(gauge))
                {
                    return $"The {what} of gauge {gauge} of {_service.Name} has {seen}, and not {_service.ValueOf(gauge)}.";
                }
            }
        }

        return _stepBack;
    }

    public void Dispose()
    {
        DisposeView();
        _held.ForEach(held => held.Dispose());
    }

    private static async Task ReadAsync<T>(DBusSubscription<T> stream, Action<T> take)
    {
        await foreach (T item in stream)
        {
            take(item);
        }
    }

    private IEnumerable<(string What, int? Seen)> ReadAll(int gauge)
    {
        yield return ("cache", _proxies[gauge].Value);
        if (_view is not null)
        {
            yield return ("view", _view.GetProxy<GaugeProxy>(Service.PathOf(gauge))?.Value);
            yield return ("view's watch", _listed.GetValueOrDefault(Service.PathOf(gauge))?.Value);
            yield return ("view's snapshot", _snapshotsInView.GetValueOrDefault(Service.PathOf(gauge))?.Value);
            yield return ("view's fetched snapshot", _snapshotsInView.GetValueOrDefault(Service.PathOf(gauge))?.Fetched);
        }

        foreach (string what in gauge == 0 ? OfFirstGauge : [])
        {
            yield return (what, _lastSeen.GetValueOrDefault((what, 0)));
        }

        if (gauge < WatchedGauges)
        {
            yield return ("watch", _lastSeen.GetValueOrDefault(("watch", gauge)));
            yield return ("fetching watch", _lastSeen.GetValueOrDefault(("fetching watch", gauge)));
        }
    }

    private void NoteInView(DBusObjectChange<GaugeProxy.PropertySnapshot> change)
    {
        GaugeProxy.PropertySnapshot? last = _snapshotsInView.GetValueOrDefault(change.Path);
        if ((last is null) != (change.Kind == DBusObjectChangeKind.Added) || change.Properties.Value < last?.Value)
        {
            _stepBack = $"The view of {_service.Name} gave {change} after {last}.";
        }

        _snapshotsInView[change.Path] = change.Properties;
        if (change.Kind == DBusObjectChangeKind.Removed)
        {
            _snapshotsInView.TryRemove(change.Path, out _);
        }
    }

    private void Note(string what, int gauge, int value)
    {
        if (value < _lastSeen.GetValueOrDefault((what, gauge)))
        {
            _stepBack = $"The {what} of gauge {gauge} of {_service.Name} went back to {value}.";
        }

        _lastSeen[(what, gauge)] = value;
    }
}
