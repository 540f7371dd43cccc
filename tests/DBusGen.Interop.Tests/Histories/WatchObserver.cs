namespace DBusGen.Interop.Tests.Histories;

internal sealed class WatchObserver(DBusConnection client, Findings findings, string path, string property) : Observer(client, findings)
{
    private DBusSubscription? _watch;
    private bool _owesAValue;
    private long _last;

    public async Task StartAsync(bool startsWithValue)
    {
        _owesAValue = startsWithValue;
        GaugeProxy proxy = Track(new GaugeProxy(Client, Gauges.Name, path));
        _watch = await Gauges.WatchAsync(proxy, property, Take, new() { StartWithCurrentValue = startsWithValue });
    }

    public override async Task<string?> FindDifferenceAsync()
    {
        long? held = await Gauges.GetAsync(Client, path, property);
        long shown = Volatile.Read(ref _last);
        bool agrees = held is null || shown == held || (shown == 0 && !_owesAValue);
        return agrees ? null : $"The watch of {path} {property} ended on {shown}, but the service holds {held}.";
    }

    public override void Dispose()
    {
        _watch?.Dispose();
        _watch = null;
    }

    private void Take(long value)
    {
        Show($"{path} {property}", () => value);
        Volatile.Write(ref _last, value);
    }
}
