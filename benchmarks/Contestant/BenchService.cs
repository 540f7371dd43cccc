namespace Benchmarks;

internal sealed class BenchService : IBench
{
    private readonly Unit[] _units = SampleData.CreateUnits();
    private readonly Dictionary<ObjectPath, Dictionary<string, Dictionary<string, Variant>>> _objects = SampleData.CreateObjects<Variant>(
        text => text,
        number => number,
        flag => flag,
        list => Variant.CreateArray(list)
    );

    public event Action<string, uint, double>? Tick;

    public ValueTask<int> AddAsync(int a, int b) => new(a + b);

    public ValueTask<Unit[]> ListUnitsAsync() => new(_units);

    public ValueTask<Dictionary<ObjectPath, Dictionary<string, Dictionary<string, Variant>>>> ListObjectsAsync() => new(_objects);

    public ValueTask<DBusBuffer<byte>> EchoAsync(DBusBuffer<byte> data) => new(data);

    public ValueTask<byte[]> EchoArrayAsync(byte[] data) => new(data);

    public ValueTask BurstAsync(uint count)
    {
        for (uint i = 0; i < count; i++)
        {
            Tick?.Invoke("sensor", i, 0.5);
        }

        return default;
    }
}
