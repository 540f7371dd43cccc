namespace DBusGen.Interop.Tests.Histories;

internal sealed class CacheObserver(DBusConnection client, Findings findings) : Observer(client, findings)
{
    private GaugeProxy? _proxy;
    private DBusRegistration? _cache;

    public async Task StartAsync(string path)
    {
        _proxy = Track(new GaugeProxy(Client, Gauges.Name, path));
        _cache = await _proxy.CachePropertiesAsync();
        _proxy.PropertyChanged += ReadChanged;
    }

    public override void Read()
    {
        foreach (string property in CachedProperties)
        {
            ReadCached(_proxy!, property);
        }
    }

    public override Task<string?> FindDifferenceAsync() => CompareCachedAsync(_proxy!);

    public override void Dispose()
    {
        GaugeProxy? proxy = Interlocked.Exchange(ref _proxy, null);
        proxy?.PropertyChanged -= ReadChanged;
        _cache?.Dispose();
        _cache = null;
    }

    protected override bool IsFollowed(GaugeProxy proxy) => Volatile.Read(ref _proxy) == proxy;
}
