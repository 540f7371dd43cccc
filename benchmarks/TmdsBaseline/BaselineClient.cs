namespace Benchmarks;

internal sealed class BaselineClient(DBusConnection bus) : Workloads
{
    private delegate void WriteArguments<T>(ref MessageWriter writer, T value);

    public async Task SubscribeAsync() =>
        await bus.WatchSignalAsync(Service, Path, Service, "Tick", ReadTick, tick => OnTick(tick.Value.Index), ObserverFlags.None, false);

    protected override async Task AddManyAsync(int count)
    {
        for (int i = 0; i < count; i++)
        {
            MessageBuffer call = CreateCall("Add", "ii", i, static (ref writer, a) =>
            {
                writer.WriteInt32(a);
                writer.WriteInt32(1);
            });
            Check(await bus.CallMethodAsync(call, static (reply, _) => reply.GetBodyReader().ReadInt32()) == i + 1);
        }
    }

    protected override Task BurstAsync() =>
        bus.CallMethodAsync(CreateCall("Burst", "u", (uint)BurstSize, static (ref writer, count) => writer.WriteUInt32(count)));

    protected override async Task<int> CountUnitsAsync() => (await bus.CallMethodAsync(CreateCall("ListUnits"), ReadUnits)).Length;

    protected override async Task<int> CountObjectsAsync() =>
        (await bus.CallMethodAsync(CreateCall("ListObjects"), static (reply, _) => ManagedObjects.Read(reply.GetBodyReader()))).Count;

    protected override async Task<int> EchoBlobAsync() =>
        (
            await bus.CallMethodAsync(
                CreateCall("Echo", "ay", Blob, static (ref writer, data) => writer.WriteArray(data)),
                static (reply, _) => reply.GetBodyReader().ReadArrayOfByte()
            )
        ).Length;

    private static (string Source, uint Index, double Value) ReadTick(Message signal, object? state)
    {
        Reader reader = signal.GetBodyReader();
        return (reader.ReadString(), reader.ReadUInt32(), reader.ReadDouble());
    }

    private static Unit[] ReadUnits(Message reply, object? state)
    {
        List<Unit> units = [];
        Reader reader = reply.GetBodyReader();
        ArrayEnd end = reader.ReadArrayStart(DBusType.Struct);
        while (reader.HasNext(end))
        {
            units.Add(Unit.Read(ref reader));
        }

        return [.. units];
    }

    private MessageBuffer CreateCall(string member) => CreateCall(member, null, 0, static (ref _, _) => { });

    private MessageBuffer CreateCall<T>(string member, string? signature, T value, WriteArguments<T> write)
    {
        MessageWriter writer = bus.GetMessageWriter();
        writer.WriteMethodCallHeader(Service, Path, Service, member, signature);
        write(ref writer, value);
        MessageBuffer message = writer.CreateMessage();
        writer.Dispose();
        return message;
    }
}
