using DBusGen.Desktop;
using DBusGen.Desktop.Protocol;
using Microsoft.Win32.SafeHandles;
using Properties = System.Collections.Generic.Dictionary<string, DBusGen.Variant>;

namespace DBusGen.Packages.Tests;

/// <summary>Each of the packages' own waits, beside a scripted service. They last for days, or would end many times sooner in real time.</summary>
public sealed class ClockTests : IDisposable
{
    private const string AdapterPath = "/org/bluez/hci0";

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    private readonly FakeTimeProvider _clock = new();
    private readonly Inbox<DBusMessage> _calls = new();
    private readonly InMemoryBus _bus;

    public ClockTests() => _bus = new InMemoryBus(new() { TimeProvider = _clock });

    public void Dispose() => _bus.Dispose();

    [Fact]
    public async Task ATrayIconIsRegisteredAgainWithAWatcherThatIsNotReady()
    {
        int tries = 0;
        await ServeAsync("org.kde.StatusNotifierWatcher", call => ++tries < 7 ? NotReady(call) : call.CreateReturn());

        Task<ShownTrayIcon> showing = new TrayIcon("test").ShowAsync(await ConnectAsync());

        Assert.True(await _clock.TurnUntilAsync(_calls.TakeAsync(7), Day) >= 6 * Day);
        ShownTrayIcon shown = await showing.Guarded();
        await Eventually.HoldsAsync(() => Task.FromResult(shown.IsRegistered ? null : "The icon is not registered."));
    }

    [Fact]
    public async Task ClosingAPortalsRequestIsTriedAgain()
    {
        await ServeAsync(Portal.BusName, call =>
            call.Member == "Screenshot" ? call.CreateReturn(new ObjectPath("/request")) : NotReady(call)
        );
        using var cancellation = new CancellationTokenSource();
        var portal = new ScreenshotPortalProxy(await ConnectAsync(), Portal.BusName, Portal.Path);
        Task asking = PortalRequest.SendAsync(portal, options => portal.ScreenshotAsync("", options), cancellation.Token);
        await _calls.NextAsync(call => call.Member == "Screenshot");

        await cancellation.CancelAsync();

        Assert.True(await _clock.TurnUntilAsync(_calls.TakeAsync(9), Day) >= 8 * Day);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());
    }

    /// <summary>The first is BlueZ's own refusal. The second is the kernel's, just after an attempt to connect was cancelled.</summary>
    [Theory]
    [InlineData("org.bluez.Error.Busy")]
    [InlineData("org.bluez.Error.Failed")]
    public async Task ABusyAdapterIsAskedAgain(string errorName)
    {
        await ServeAsync("org.bluez", call => call.Member == "Set" ? call.CreateError(errorName, "Busy") : ListBlueZ(call));
        BluetoothAdapter adapter = await new BluetoothClient(await ConnectAsync()).GetAdapterAsync();

        Task powering = adapter.SetPoweredAsync(true);

        Assert.True(await _clock.TurnUntilAsync(powering, Day) >= 6 * Day);
        Assert.Equal(BluetoothError.Busy, (await Assert.ThrowsAsync<BluetoothException>(() => powering)).Error);
    }

    [Fact]
    public async Task ADeviceWhoseServicesAreNeverResolvedIsGivenUp()
    {
        await ServeAsync("org.bluez", call => call.Member switch
            {
                "GetManagedObjects" => ListBlueZ(call),
                "Get" => call.CreateReturn(Variant.CreateVariant(call.ReadBody()[1].GetString() == "Connected")),
                _ => call.CreateReturn(),
            });
        BluetoothAdapter adapter = await new BluetoothClient(await ConnectAsync()).GetAdapterAsync();

        Task connecting = Assert.Single(await adapter.GetDevicesAsync()).Device.ConnectAsync();
        await _clock.TurnUntilAsync(connecting, Day);

        Assert.Contains("did not answer", (await Assert.ThrowsAsync<BluetoothException>(() => connecting)).Message);
    }

    [Fact]
    public async Task AJobIsGivenUpWhenSystemdStaysAway()
    {
        DBusConnection systemd = await ServeAsync("org.freedesktop.systemd1", call => call.CreateReturn(new ObjectPath("/job/1")));
        Task starting = new SystemdManager(await ConnectAsync()).StartAsync("a.service");
        await _calls.NextAsync();

        await systemd.DisposeAsync();
        await _clock.TurnUntilAsync(starting, Day);

        Assert.Contains("systemd left the bus", (await Assert.ThrowsAsync<DBusException>(() => starting)).Message);
    }

    [Fact]
    public async Task WorkBeforeSleepIsToldWhenItsTimeIsUp()
    {
        using SafeFileHandle file = File.OpenHandle("/dev/null");
        DBusConnection logind = await ServeAsync("org.freedesktop.login1", call =>
            call.CreateReturn(call.Member == "Get" ? Variant.CreateVariant((ulong)Day.TotalMicroseconds) : Variant.CreateHandle(file))
        );
        var tokens = new Inbox<CancellationToken>();
        using IDisposable delay = await new LoginManager(await ConnectAsync()).BeforeSleepAsync("who", "why", token =>
        {
            tokens.Add(token);
            return Task.Delay(Timeout.Infinite, token);
        });
        logind.Send(DBusMessage.CreateSignal("/org/freedesktop/login1", "org.freedesktop.login1.Manager", "PrepareForSleep", true));
        CancellationToken timeIsUp = await tokens.NextAsync();

        Assert.False(timeIsUp.IsCancellationRequested);
        _clock.Advance(Day);
        Assert.True(timeIsUp.IsCancellationRequested);
    }

    [Fact]
    public async Task PolkitIsAskedAboutATestsCallerAndDeniesWhenItDoesNotAnswer()
    {
        await ServeAsync("org.freedesktop.PolicyKit1", _ => null);
        var caller = new TestCaller { Sender = ":1.77", Connection = await _bus.ConnectAsync() };

        Task check = caller.Context.RequirePolkitAsync("org.example.act");
        Assert.Contains(":1.77", $"{await _calls.NextAsync()}");
        _clock.Advance(TimeSpan.FromSeconds(25));

        Assert.Equal(DBusErrors.AccessDenied, (await Assert.ThrowsAsync<DBusException>(() => check.Guarded())).ErrorName);
    }

    private static DBusMessage NotReady(DBusMessage call) => call.CreateError(DBusErrors.UnknownMethod, "Not yet.");

    private static DBusMessage ListBlueZ(DBusMessage call)
    {
        Dictionary<ObjectPath, Dictionary<string, Properties>> objects = new()
        {
            [AdapterPath] = new() { ["org.bluez.Adapter1"] = new() { ["Address"] = "00:00:00:00:00:01" } },
            [$"{AdapterPath}/dev_00_00_00_00_00_02"] = new() { ["org.bluez.Device1"] = new() { ["Address"] = "00:00:00:00:00:02" } },
        };
        Variant listing = Variant.CreateDictionaryOf(
            "o",
            "a{sa{sv}}",
            objects.Select(found => KeyValuePair.Create<Variant, Variant>(found.Key, ListInterfaces(found.Value)))
        );
        return call.CreateReturn(listing);

        static Variant ListInterfaces(Dictionary<string, Properties> interfaces) =>
            Variant.CreateDictionaryOf(
                "s",
                "a{sv}",
                interfaces.Select(face => KeyValuePair.Create<Variant, Variant>(face.Key, Variant.CreateDictionary(face.Value)))
            );
    }

    /// <summary>The clock is turned while calls are under way, which must not time them out.</summary>
    private Task<DBusConnection> ConnectAsync() => _bus.ConnectAsync(new() { CallTimeout = Timeout.InfiniteTimeSpan });

    private async Task<DBusConnection> ServeAsync(string name, Func<DBusMessage, DBusMessage?> answer)
    {
        DBusConnection service = await _bus.ConnectAsync();
        service.ExportHandler("/", Handle, includeSubtree: true);
        await service.RequestNameAsync(name);
        return service;

        ValueTask<DBusMessage?> Handle(DBusMessage call, DBusCallContext context)
        {
            _calls.Add(call);
            return new(answer(call));
        }
    }
}
