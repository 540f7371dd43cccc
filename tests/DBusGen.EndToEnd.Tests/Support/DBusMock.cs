namespace DBusGen.EndToEnd.Tests.Support;

/// <summary>One of python-dbusmock's services, on a private bus.</summary>
internal sealed class DBusMock(ChildProgram program, DBusConnection connection, string name) : IDisposable
{
    public static async Task<DBusMock> StartAsync(PrivateBus bus, string template, string name)
    {
        DBusConnection connection = await bus.ConnectAsync();
        var owners = new Inbox<string?>();
        using DBusSubscription watch = await connection.WatchNameAsync(name, owners.Add);

        // Debian's modules are only on the path of Debian's own Python.
        var mock = new DBusMock(
            ChildProgram.Start(bus.Address, "/usr/bin/python3", ["-m", "dbusmock", "--template", template, "--logfile", "/dev/null"]),
            connection,
            name
        );
        await owners.NextAsync(owner => owner is not null);
        return mock;
    }

    public async Task<IReadOnlyList<Variant>> CallAsync(ObjectPath path, string interfaceName, string method, params Variant[] arguments) =>
        (await connection.CallAsync(DBusMessage.CreateCall(name, path, interfaceName, method, arguments))).ReadBody();

    public void Dispose() => program.Dispose();
}
