namespace Benchmarks;

internal sealed class BenchClient(DBusConnection connection) : Workloads
{
    private readonly BenchProxy _proxy = new(connection, Service, Path);
    private DBusBuffer<byte>? _blob;

    public Task SubscribeAsync() => _proxy.Signals.Tick.SubscribeAsync(tick => OnTick(tick.Item2));

    protected override async Task AddManyAsync(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Check(await _proxy.AddAsync(i, 1) == i + 1);
        }
    }

    protected override Task BurstAsync() => _proxy.BurstAsync((uint)BurstSize).AsTask();

    protected override async Task<int> CountUnitsAsync() => (await _proxy.ListUnitsAsync()).Length;

    protected override async Task<int> CountObjectsAsync() => (await _proxy.ListObjectsAsync()).Count;

    protected override async Task<int> EchoBlobAsync()
    {
        using DBusBuffer<byte> echo = await _proxy.EchoAsync(_blob ??= new(Blob));
        return echo.Length;
    }

    protected override async Task<int> EchoArrayAsync() => (await _proxy.EchoArrayAsync(Blob)).Length;
}
