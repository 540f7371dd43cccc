using System.Collections.Concurrent;

namespace DBusGen.Interop.Tests.Histories;

internal sealed class ViewObserver(DBusConnection client, Findings findings) : Observer(client, findings)
{
    /// <summary>The objects that the callbacks have told of.</summary>
    private readonly ConcurrentDictionary<string, GaugeProxy> _told = new();
    private DBusObjectView? _view;

    public async Task StartAsync()
    {
        _view = await DBusObjectView.CreateAsync(Client, Gauges.Name, Gauges.Manager);
        _view.Watch<GaugeProxy>(OnAdded, OnRemoved);
    }

    public override void Read()
    {
        foreach (GaugeProxy proxy in _view!.GetProxies<GaugeProxy>())
        {
            ReadCached(proxy, "Plain");
        }
    }

    public override async Task<string?> FindDifferenceAsync()
    {
        string held = string.Join(' ', await Gauges.GetManagedPathsAsync(Client));
        string shown = string.Join(' ', _view!.GetPaths().Select(path => path.Value).Order());
        string told = string.Join(' ', _told.Keys.Order());
        if (shown != held || told != held)
        {
            return $"The view has [{shown}] and has told of [{told}], but the service holds [{held}].";
        }

        foreach (GaugeProxy proxy in _view.GetProxies<GaugeProxy>())
        {
            if (await CompareCachedAsync(proxy) is { } difference)
            {
                return difference;
            }
        }

        return null;
    }

    public override void Dispose()
    {
        Interlocked.Exchange(ref _view, null)?.Dispose();
        _told.Clear();
    }

    protected override bool IsFollowed(GaugeProxy proxy) => Volatile.Read(ref _view)?.GetProxy<GaugeProxy>(proxy.Path) == proxy;

    // Of two handlers, one is left behind, as users leave them.
    private void OnAdded(GaugeProxy proxy)
    {
        _told[proxy.Path.Value] = Track(proxy);
        proxy.PropertyChanged += ReadChanged;
        proxy.PropertyChanged += ReadChanged;
    }

    private void OnRemoved(GaugeProxy proxy)
    {
        _told.TryRemove(proxy.Path.Value, out _);
        _ = Task.Run(() => proxy.PropertyChanged -= ReadChanged);
    }
}
