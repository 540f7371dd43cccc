using DBusGen;

// The call leaves a timer that is far from due.
await using (DBusConnection bus = await DBusConnection.ConnectSessionAsync(new() { CallTimeout = TimeSpan.FromHours(1) }))
{
    await new DBusDaemonProxy(bus).GetIdAsync();
    Console.WriteLine("connected");
    await Task.Run(Console.ReadLine);
}

Console.WriteLine("disposed");
await Task.Run(Console.ReadLine);
