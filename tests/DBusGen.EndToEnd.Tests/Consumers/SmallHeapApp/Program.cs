using DBusGen;

await using DBusConnection bus = await DBusConnection.ConnectSessionAsync();
bus.UnhandledError += (_, error) => Console.WriteLine($"reported {error.Exception.GetType().Name}");
bus.Export("/sink", new SinkStub(new Sink()));
await bus.RequestNameAsync(args[0]);
Console.WriteLine("ready");
await bus.Closed;

[DBusInterface("org.example.Sink")]
internal interface ISink
{
    Task<int> PutAsync(byte[] data);
}

internal sealed class Sink : ISink
{
    public Task<int> PutAsync(byte[] data) => Task.FromResult(data.Length);
}
