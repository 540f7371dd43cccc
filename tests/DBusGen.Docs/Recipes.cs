namespace DBusGen.Docs.Recipes;

// DBusGen.System.Tests runs these against the real services.

// begin-snippet: recipe-time-types
[DBusInterface("org.freedesktop.timedate1", Generate = DBusGenerate.Proxy)]
public interface ITimeDate
{
    bool NTP { get; }

    Task SetTimezoneAsync(string zone, bool mayPrompt);

    Task SetNTPAsync(bool isOn, bool mayPrompt);

    Task SetTimeAsync(long microseconds, bool isRelative, bool mayPrompt);
}

[DBusInterface("org.freedesktop.hostname1", Generate = DBusGenerate.Proxy)]
public interface IHostname
{
    Task SetStaticHostnameAsync(string name, bool mayPrompt);
}

// end-snippet

// begin-snippet: recipe-battery-types
[DBusInterface("org.freedesktop.UPower", Generate = DBusGenerate.Proxy)]
public interface IPower
{
    Task<ObjectPath[]> EnumerateDevicesAsync();

    Task<ObjectPath> GetDisplayDeviceAsync();
}

[DBusInterface("org.freedesktop.UPower.Device", Generate = DBusGenerate.Proxy)]
public interface IPowerSource
{
    bool IsPresent { get; }

    string Model { get; }

    double Percentage { get; }
}

// end-snippet

// begin-snippet: recipe-stick-types
[DBusInterface("org.freedesktop.UDisks2.Filesystem", Generate = DBusGenerate.Proxy)]
public interface IFilesystem
{
    [DBusConverter(typeof(DBusByteStringConverter))]
    string[] MountPoints { get; }

    Task<string> MountAsync(Dictionary<string, Variant> options);

    Task UnmountAsync(Dictionary<string, Variant> options);
}

[DBusInterface("org.freedesktop.UDisks2.Block", Generate = DBusGenerate.Proxy)]
public interface IBlock
{
    ObjectPath Drive { get; }
}

[DBusInterface("org.freedesktop.UDisks2.Drive", Generate = DBusGenerate.Proxy)]
public interface IDrive
{
    string ConnectionBus { get; }
}

// end-snippet

// begin-snippet: recipe-avahi-types
[DBusInterface("org.freedesktop.Avahi.Server2", Generate = DBusGenerate.Proxy)]
public interface IAvahi
{
    Task<ObjectPath> EntryGroupNewAsync();

    Task<ObjectPath> ServiceBrowserPrepareAsync(int link, int protocol, string type, string domain, uint flags);
}

[DBusInterface("org.freedesktop.Avahi.EntryGroup", Generate = DBusGenerate.Proxy)]
public interface IEntryGroup
{
    Task AddServiceAsync(
        int link,
        int protocol,
        uint flags,
        string name,
        string type,
        string domain,
        string host,
        ushort port,
        byte[][] text
    );

    Task CommitAsync();
}

[DBusInterface("org.freedesktop.Avahi.ServiceBrowser", Generate = DBusGenerate.Proxy)]
public interface IServiceBrowser
{
    event Action<int, int, string, string, string, uint> ItemNew;

    event Action<int, int, string, string, string, uint> ItemRemove;

    Task StartAsync();
}

// end-snippet

internal static class Chores
{
    public static async Task SetUpAsync(DBusConnection bus)
    {
        // begin-snippet: recipe-zone
        var clock = new TimeDateProxy(bus, "org.freedesktop.timedate1", "/org/freedesktop/timedate1");
        await clock.SetTimezoneAsync("Europe/Lisbon", mayPrompt: false);
        TimeZoneInfo.ClearCachedData();

        await new HostnameProxy(bus, "org.freedesktop.hostname1", "/org/freedesktop/hostname1").SetStaticHostnameAsync("pump-7", false);
        // end-snippet
    }

    public static async Task SetTimeAsync(TimeDateProxy clock, DateTimeOffset time)
    {
        // begin-snippet: recipe-time
        if (await clock.Properties.NTP.GetAsync())
        {
            await using var changes = await clock.Properties.NTP.WatchAsync();
            await clock.SetNTPAsync(false, mayPrompt: false);
            await changes.ReadAsync();
        }

        await clock.SetTimeAsync(time.ToUnixTimeMilliseconds() * 1000, isRelative: false, mayPrompt: false);
        // end-snippet
    }

    public static async Task<double?> ReadChargeAsync(DBusConnection bus)
    {
        // begin-snippet: recipe-battery
        var power = new PowerProxy(bus, "org.freedesktop.UPower", "/org/freedesktop/UPower");
        var battery = await new PowerSourceProxy(bus, power.Destination, await power.GetDisplayDeviceAsync()).Properties.GetAllAsync();
        double? charge = battery.IsPresent == true ? battery.Percentage : null;
        // end-snippet
        return charge;
    }

    public static async Task WatchChargesAsync(PowerProxy power, Action<string> log)
    {
        // begin-snippet: recipe-batteries
        foreach (ObjectPath path in await power.EnumerateDevicesAsync())
        {
            var source = new PowerSourceProxy(power.Connection, power.Destination, path);
            string model = await source.Properties.Model.GetAsync();
            await source.Properties.Percentage.WatchAsync(percent => log($"{model}: {percent}%"), new() { StartWithCurrentValue = true });
        }
        // end-snippet
    }

    public static async Task ReadSticksAsync(DBusConnection bus, Action<string> install, CancellationToken stopping)
    {
        // begin-snippet: recipe-stick
        using var disks = await DBusObjectView.CreateAsync(bus, "org.freedesktop.UDisks2", "/org/freedesktop/UDisks2", stopping);
        await using var changes = disks.WatchSnapshots<FilesystemProxy.PropertySnapshot>();
        await foreach (var change in changes.WithCancellation(stopping))
        {
            var drive = disks.GetProxy<BlockProxy>(change.Path) is { } block ? disks.GetProxy<DriveProxy>(block.Drive) : null;
            if (change is { Kind: DBusObjectChangeKind.Added, Properties.MountPoints: [] } && drive?.ConnectionBus == "usb")
            {
                var stick = new FilesystemProxy(bus, "org.freedesktop.UDisks2", change.Path);
                try
                {
                    install(await stick.MountAsync(new() { ["options"] = "ro" }));
                    await stick.UnmountAsync([]);
                }
                catch (DBusException error)
                {
                    Console.WriteLine($"The stick is damaged, or was pulled out: {error.Message}");
                }
            }
        }
        // end-snippet
    }

    public static async Task<IDisposable> AnnounceAsync(DBusConnection bus)
    {
        // begin-snippet: recipe-announce
        var avahi = new AvahiProxy(bus, "org.freedesktop.Avahi", "/");
        var announcing = await bus.WatchNameAsync("org.freedesktop.Avahi", async owner =>
        {
            if (owner is not null)
            {
                var group = new EntryGroupProxy(bus, owner, await avahi.EntryGroupNewAsync());
                await group.AddServiceAsync(-1, -1, 0, "Pump 7", "_http._tcp", "", "", 8080, ["path=/status"u8.ToArray()]);
                await group.CommitAsync();
            }
        });
        // end-snippet
        return announcing;
    }

    public static async Task<IDisposable> BrowseAsync(AvahiProxy avahi, Action<string> log)
    {
        DBusConnection bus = avahi.Connection;

        // begin-snippet: recipe-browse
        var browsing = await bus.WatchNameAsync("org.freedesktop.Avahi", async owner =>
        {
            if (owner is not null)
            {
                var browser = new ServiceBrowserProxy(bus, owner, await avahi.ServiceBrowserPrepareAsync(-1, -1, "_http._tcp", "", 0));
                var untilItLeaves = new DBusSubscriptionOptions { EndWhenServiceLeaves = true };
                await using var news = new DBusMergedSubscription<(string Name, int Step)>(bus);
                news.Add(await browser.Signals.ItemNew.SubscribeAsync(untilItLeaves), item => (item.Item3, +1));
                news.Add(await browser.Signals.ItemRemove.SubscribeAsync(), item => (item.Item3, -1));
                await browser.StartAsync();
                await CountAsync(news);
            }
        });

        async Task CountAsync(IAsyncEnumerable<(string Name, int Step)> news)
        {
            Dictionary<string, int> ways = [];
            try
            {
                await foreach ((string name, int step) in news)
                {
                    int before = ways.GetValueOrDefault(name);
                    ways[name] = before + step;
                    if (before == 0 || ways[name] == 0)
                    {
                        log(step > 0 ? $"{name} is here" : $"{name} has gone");
                    }
                }
            }
            catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner)
            {
                log("Avahi has stopped, and all are found anew when it is back");
            }
        }
        // end-snippet
        return browsing;
    }
}
