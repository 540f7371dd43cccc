using DBusGen.Testing;

const string Name = "org.freedesktop.DBus";
const string Path = "/org/freedesktop/DBus";

await using var bus = await PrivateBus.StartAsync();
var connection = await bus.ConnectAsync();
Console.WriteLine($"from XML: {await new Org.Freedesktop.DBusProxy(connection, Name, Path).NameHasOwnerAsync(Name)}");
Console.WriteLine($"from C#: {await new Edited.BusProxy(connection, Name, Path).NameHasOwnerAsync(Name)}");
