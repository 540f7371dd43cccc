using DBusGen;

// Connecting and calling each leave a timer. A thread that waited for one would now stay for an hour.
DBusConnectionOptions options = new() { ConnectTimeout = TimeSpan.FromHours(1), CallTimeout = TimeSpan.FromHours(1) };
await using (DBusConnection bus = await DBusConnection.ConnectSessionAsync(options))
{
    await new DBusDaemonProxy(bus).GetIdAsync();
    Console.WriteLine("connected");
    await Task.Run(Console.ReadLine);
}

Console.WriteLine("disposed");
await Task.Run(Console.ReadLine);
