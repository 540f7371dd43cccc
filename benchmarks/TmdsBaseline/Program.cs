using Benchmarks;

using var bus = new DBusConnection(DBusAddress.Session ?? throw new InvalidOperationException("There is no session bus."));
await bus.ConnectAsync();
if (args is not ["serve"])
{
    var client = new BaselineClient(bus);
    await client.SubscribeAsync();

    // This library resumes on its reading loop, which the console would block.
    await Task.Run(client.AnswerCommands);
    return;
}

bus.AddMethodHandler(new BaselineService());
await bus.RequestNameAsync(Workloads.Service);
Console.WriteLine("ready");
await bus.DisconnectedAsync();
