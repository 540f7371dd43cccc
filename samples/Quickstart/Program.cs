using DBusGen;
using Quickstart;

const string Name = "org.example.Greeter";
const string Path = "/org/example/Greeter";

(DBusConnection Service, DBusConnection Client) connections;
bool onBus = true;
try
{
    connections = (await DBusConnection.ConnectSessionAsync(), await DBusConnection.ConnectSessionAsync());
    Console.WriteLine("Using the session bus.");
}
catch (DBusException error)
{
    Console.WriteLine(error.Message);
    Console.WriteLine("With no session bus, using an in-process pair of connections.");
    connections = DBusConnection.CreatePair();
    onBus = false;
}

await using var service = connections.Service;
await using var client = connections.Client;

// The service.
using var export = service.Export(Path, new GreeterStub(new Greeter()));
if (onBus)
{
    await service.RequestNameAsync(Name);
}

// The client: a method, a signal and a property.
var greeter = new GreeterProxy(client, Name, Path);
using var greeted = await greeter.Signals.Greeted.SubscribeAsync();
Console.WriteLine(await greeter.GreetAsync("world"));
Console.WriteLine($"Signal: greeted {await greeted.ReadAsync()}");

await greeter.Properties.Greeting.SetAsync("Goodbye");
Console.WriteLine(await greeter.GreetAsync("world"));

if (onBus)
{
    // BusProxy comes from the XML file that the project names.
    var bus = new BusProxy(client, "org.freedesktop.DBus", "/org/freedesktop/DBus");
    Console.WriteLine("Names on the bus:");
    foreach (string name in (await bus.ListNamesAsync()).Order())
    {
        Console.WriteLine($"  {name}");
    }
}
