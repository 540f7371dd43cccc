namespace Benchmarks;

[DBusInterface(Workloads.Service)]
internal interface IBench
{
    event Action<string, uint, double> Tick;

    ValueTask<int> AddAsync(int a, int b);

    ValueTask<Unit[]> ListUnitsAsync();

    ValueTask<Dictionary<ObjectPath, Dictionary<string, Dictionary<string, Variant>>>> ListObjectsAsync();

    ValueTask<DBusBuffer<byte>> EchoAsync(DBusBuffer<byte> data);

    ValueTask<byte[]> EchoArrayAsync(byte[] data);

    ValueTask BurstAsync(uint count);
}

[DBusStruct]
internal record struct Unit(
    string Name,
    string Description,
    string Load,
    string Active,
    string Sub,
    string Following,
    ObjectPath Path,
    uint Job,
    string JobType,
    ObjectPath JobPath
);
