using System.Security.Cryptography;

namespace DBusGen.Docs;

[DBusInterface("org.example.Camera")]
internal interface ICamera
{
    Task<DBusBuffer<byte>> CaptureAsync();
}

/// <summary>The examples in the doc comments of public types.</summary>
internal static class ExampleSnippets
{
    public static async Task UseConnectionAsync()
    {
        // begin-snippet: example-connection
        await using var bus = await DBusConnection.ConnectSessionAsync();
        var player = new PlayerProxy(bus, "org.example.Player", "/org/example/Player");
        await player.SeekAsync(5);
        // end-snippet
    }

    public static async Task UseExportAsync(DBusConnection bus)
    {
        // begin-snippet: example-export
        using var export = bus.Export("/org/example/Player", new PlayerStub(new Player()));
        await bus.RequestNameAsync("org.example.Player");
        // end-snippet
    }

    public static async Task UsePropertyAsync(PlayerProxy player)
    {
        // begin-snippet: example-property
        double volume = await player.Properties.Volume.GetAsync();
        await player.Properties.Volume.SetAsync(volume / 2);
        using var watch = await player.Properties.Volume.WatchAsync(value => Console.WriteLine(value));
        // end-snippet
    }

    public static async Task UseSignalAsync(PlayerProxy player)
    {
        // begin-snippet: example-signal
        using var seeks = await player.Signals.Seeked.SubscribeAsync(position => Console.WriteLine(position));
        // end-snippet
    }

    public static async Task UseObjectViewAsync(DBusConnection bus)
    {
        // begin-snippet: example-objectview
        using var view = await DBusObjectView.CreateAsync(bus, "org.example.Player", "/org/example");
        foreach (PlayerProxy found in view.GetProxies<PlayerProxy>())
        {
            Console.WriteLine($"{found.Path} plays at {found.Volume}");
        }
        // end-snippet
    }

    public static async Task UseSubscriptionAsync(PlayerProxy player)
    {
        // begin-snippet: example-subscription
        await using var positions = await player.Signals.Seeked.SubscribeAsync();
        await foreach (long position in positions)
        {
            Console.WriteLine(position);
        }
        // end-snippet
    }

    public static void UseVariant()
    {
        // begin-snippet: example-variant
        Variant title = "Blue in Green";
        Variant corner = Variant.Create((10, 20));
        Console.WriteLine($"{title.GetString()} at {corner.Get<(int, int)>()}");
        // end-snippet
    }

    public static void UseObjectPath()
    {
        // begin-snippet: example-objectpath
        ObjectPath units = "/org/freedesktop/systemd1/unit";
        ObjectPath unit = units.AppendEscaped("dbus.service"); // .../unit/dbus_2eservice
        // end-snippet
    }

    public static async Task UseExceptionAsync(PlayerProxy player)
    {
        // begin-snippet: example-exception
        try
        {
            await player.SeekAsync(5);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.ServiceUnknown)
        {
            Console.WriteLine("The player is not running.");
        }
        // end-snippet
    }

    public static async Task UseMessageAsync(DBusConnection bus)
    {
        // begin-snippet: example-message
        var call = DBusMessage.CreateCall("org.example.Player", "/org/example/Player", "org.example.Player", "Seek", 5L);
        using DBusMessage reply = await bus.CallAsync(call);
        Console.WriteLine(reply.ReadBody()[0].GetInt64());
        // end-snippet
    }

    public static async Task UseCallContextAsync(PlayerProxy player)
    {
        // begin-snippet: example-callcontext
        var patient = new DBusCallContext { Timeout = TimeSpan.FromMinutes(1), Flags = DBusMessageFlags.AllowInteractiveAuthorization };
        await player.Properties.Volume.SetAsync(0.5, patient);
        // end-snippet
    }

    public static async Task UseServerAsync()
    {
        // begin-snippet: example-server
        using var server = DBusServer.Listen("unix:tmpdir=/tmp");
        await using var client = await DBusConnection.ConnectAsync(server.Address, new() { PeerToPeer = true });
        await using var accepted = await server.AcceptAsync();
        // end-snippet
    }

    public static async Task UsePrivateBusAsync()
    {
        // begin-snippet: example-privatebus
        await using var privateBus = await PrivateBus.StartAsync();
        DBusConnection connection = await privateBus.ConnectAsync();
        // end-snippet
    }

    public static async Task UseInMemoryBusAsync()
    {
        // begin-snippet: example-inmemorybus
        await using var bus = new InMemoryBus();
        DBusConnection connection = await bus.ConnectAsync();
        // end-snippet
    }

    public static async Task UseTestCallerAsync()
    {
        // begin-snippet: example-testcaller
        var root = new TestCaller { Credentials = new() { UserId = 0 } };
        DBusCredentials credentials = await root.Context.GetCredentialsAsync();
        // end-snippet
    }

    public static async Task UseBufferAsync(CameraProxy camera)
    {
        // begin-snippet: example-buffer
        using DBusBuffer<byte> image = await camera.CaptureAsync();
        byte[] hash = image.Read(bytes => SHA256.HashData(bytes));
        // end-snippet
    }
}
