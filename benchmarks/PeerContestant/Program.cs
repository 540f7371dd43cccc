// The contestant with no bus between its two processes. They meet at a socket named after the bus that they were given.
using Benchmarks;

string address = $"unix:abstract=dbusgen-bench-{DBusAddress.Parse(DBusAddress.Session!).Parameters["guid"]}";
if (args is ["serve"])
{
    var exporting = new DBusConnectionOptions { Setup = peer => peer.Export(Workloads.Path, new BenchStub(new BenchService())) };
    using var server = DBusServer.Listen(address, new() { Connection = exporting });
    Console.WriteLine("ready");
    await using DBusConnection accepted = await server.AcceptAsync();
    await accepted.Closed;
    return;
}

await using DBusConnection connection = await DBusConnection.ConnectAsync(address, new() { PeerToPeer = true });
var client = new BenchClient(connection);
await client.SubscribeAsync();
client.AnswerCommands();
