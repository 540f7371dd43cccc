namespace DBusGen.Interop.Tests.Mocks;

/// <summary>One of python-dbusmock's services on a private bus, and our connection to that bus.</summary>
public abstract class MockRig(string template, string name, string mainPath) : IAsyncLifetime
{
    private const string Control = "org.freedesktop.DBus.Mock";

    private PrivateBus _bus = null!;
    private ChildProgram? _mock;

    private protected DBusConnection Client { get; private set; } = null!;

    /// <summary>What the runtime could not deliver or decode. A test that leaves any fails.</summary>
    private Inbox<DBusErrorEventArgs> Errors { get; } = new();

    public async Task InitializeAsync()
    {
        _bus = await PrivateBus.StartAsync();
        Client = await _bus.ConnectAsync();
        Client.UnhandledError += (_, report) => Errors.Add(report);
        await StartMockAsync();
    }

    public async Task DisposeAsync()
    {
        DBusErrorEventArgs? error = Errors.Count > 0 ? await Errors.NextAsync() : null;
        await _bus.DisposeAsync();
        StopMock();
        Assert.True(error is null, $"{error?.Description} {error?.Exception}");
    }

    private protected async Task StartMockAsync()
    {
        Inbox<string?> owners = new();
        using DBusSubscription watch = await Client.WatchNameAsync(name, owners.Add);
        await owners.NextAsync(owner => owner is null);
        _mock = ChildProgram.Start(
            _bus.Address,
            Python.Program,
            ["-m", "dbusmock", "--session", "--template", template, "--logfile", "/dev/null"]
        );
        await owners.NextAsync(owner => owner is not null);
    }

    private protected void StopMock() => Interlocked.Exchange(ref _mock, null)?.Dispose();

    /// <summary>Calls one of the methods that set the scene, and returns its result if it has one.</summary>
    private protected Task<Variant> ArrangeAsync(string method, params Variant[] arguments) =>
        ArrangeThroughAsync(Control, method, arguments);

    private protected async Task<Variant> ArrangeThroughAsync(string interfaceName, string method, params Variant[] arguments)
    {
        using DBusMessage reply = await Client.CallAsync(DBusMessage.CreateCall(name, mainPath, interfaceName, method, arguments));
        return reply.ReadBody() is [var result] ? result : default;
    }
}
