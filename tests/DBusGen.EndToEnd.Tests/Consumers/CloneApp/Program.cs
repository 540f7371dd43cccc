using DBusGen;

await using var bus = await DBusConnection.ConnectSessionAsync();
using var export = bus.Export("/adder", new SumStub(new Sum()));
Console.WriteLine(await new Org.Example.AdderProxy(bus, bus.UniqueName, "/adder").AddAsync(2, 3));

[DBusInterface("org.example.Adder")]
internal interface ISum
{
    int Add(int a, int b);
}

internal sealed class Sum : ISum
{
    public int Add(int a, int b) => a + b;
}
