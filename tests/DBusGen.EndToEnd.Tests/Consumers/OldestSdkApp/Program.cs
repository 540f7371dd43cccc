using DBusGen;
using DBusGen.Desktop;
using DBusGen.Fakes;
using DBusGen.Testing;

await using var bus = new InMemoryBus();
await using FakeNotificationServer server = await FakeNotificationServer.StartAsync(bus.Address);
DBusConnection connection = await bus.ConnectAsync();
connection.Export("/adder", new AdderStub(new Adder()));

bool isOwned = await new Saved.BusProxy(connection).NameHasOwnerAsync(connection.UniqueName!);
int sum = await new AdderProxy(connection, connection.UniqueName, "/adder").AddAsync([2, 3]);
await new Notifier(connection, "App").ShowAsync(new Notification("Note", "Hello"));
Console.WriteLine($"{Environment.Version.Major}: {isOwned} {sum} {(await server.NextAsync()).Body}");

internal sealed class Adder : IAdder
{
    public Task<int> AddAsync(int[] numbers) => Task.FromResult(numbers.Sum());
}
