namespace DBusGen.Docs;

[DBusInterface("org.freedesktop.portal.Request")]
internal interface IRequest
{
    event Action<uint, Dictionary<string, Variant>> Response;
}

[DBusInterface("org.freedesktop.portal.Screenshot")]
internal interface IScreenshot
{
    Task<ObjectPath> ScreenshotAsync(string parentWindow, Dictionary<string, Variant> options);
}

internal static class ClientSnippets
{
    public static async Task CallAsync(DBusConnection bus, CancellationToken cancellationToken)
    {
        // begin-snippet: client-calls
        var daemon = new DBusDaemonProxy(bus)
        {
            CallDefaults = new() { Timeout = TimeSpan.FromSeconds(5), Flags = DBusMessageFlags.NoAutoStart },
        };
        try
        {
            string owner = await daemon.GetNameOwnerAsync("org.example.Player", cancellationToken);
            await daemon.ReloadConfigAsync(
                new() { Timeout = TimeSpan.FromMinutes(1), Flags = DBusMessageFlags.AllowInteractiveAuthorization }
            );
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner)
        {
            Console.WriteLine("The player is not running.");
        }
        // end-snippet
    }

    public static async Task ReadPropertiesAsync(PlayerProxy player)
    {
        // begin-snippet: client-properties
        double volume = await player.Properties.Volume.GetAsync();
        double? ifPresent = (await player.Properties.GetAllAsync()).Volume;
        using var watch = await player.Properties.Volume.WatchAsync(value => Console.WriteLine(value));

        using var cache = await player.CachePropertiesAsync();
        player.PropertyChanged += (_, change) => Console.WriteLine($"{change.PropertyName}: {player.Volume}");
        // end-snippet
    }

    public static async Task ListenAsync(PlayerProxy player)
    {
        // begin-snippet: client-signals
        using var callback = await player.Signals.Seeked.SubscribeAsync(position => Console.WriteLine(position));
        using var tree = await player.Signals.Seeked.SubscribeTreeAsync("/org/example", signal => Console.WriteLine(signal.Path));

        await using var stream = await player.Signals.Seeked.SubscribeAsync();
        await foreach (long position in stream)
        {
            Console.WriteLine(position);
        }
        // end-snippet
    }

    public static async Task UsePortalAsync(DBusConnection bus)
    {
        // begin-snippet: client-portal
        var portal = new ScreenshotProxy(bus, "org.freedesktop.portal.Desktop", "/org/freedesktop/portal/desktop");
        await using var responses = await portal.ListenAndCallAsync(
            () => portal.ScreenshotAsync("", []),
            (RequestProxy request) => request.Signals.Response.SubscribeAsync(new() { EndWhenServiceLeaves = true })
        );
        var (status, results) = await responses.ReadAsync();
        // end-snippet
    }

    public static async Task ViewObjectsAsync(DBusConnection bus)
    {
        // begin-snippet: client-objects
        using var view = await DBusObjectView.CreateAsync(bus, "org.example.Player", "/org/example");
        using var watch = view.Watch<PlayerProxy>(
            added: player => Console.WriteLine($"{player.Path} plays at {player.Volume}"),
            removed: player => Console.WriteLine($"{player.Path} is gone")
        );
        // end-snippet
    }

    public static async Task WatchAllPropertiesAsync(PlayerProxy player)
    {
        // begin-snippet: client-snapshots
        await using var snapshots = await player.Properties.WatchAllAsync();
        await foreach (PlayerProxy.PropertySnapshot snapshot in snapshots)
        {
            Console.WriteLine(snapshot.Volume);
        }
        // end-snippet
    }

    public static async Task MergeAsync(DBusConnection bus, PlayerProxy player)
    {
        // begin-snippet: client-merge
        await using var news = new DBusMergedSubscription<string>(bus);
        news.Add(await player.Signals.Seeked.SubscribeAsync(), position => $"It is at {position}.");
        news.Add(await player.Properties.Volume.WatchAsync(), volume => $"The volume is {volume}.");
        await foreach (string line in news)
        {
            Console.WriteLine(line);
        }
        // end-snippet
    }

    public static async Task WatchStateAsync(DBusConnection bus)
    {
        // begin-snippet: client-state
        var daemon = new DBusDaemonProxy(bus);
        await using var names = await daemon.WatchStateAsync(call => daemon.ListNamesAsync(call));
        names.ReloadOn(await daemon.Signals.NameOwnerChanged.SubscribeAsync());
        await foreach (string[] present in names)
        {
            Console.WriteLine($"The bus has {present.Length} names.");
        }
        // end-snippet
    }

    public static async Task WatchObjectsAsync(DBusObjectView view)
    {
        // begin-snippet: client-object-changes
        await using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>();
        await foreach (var change in changes)
        {
            Console.WriteLine($"{change.Kind}: {change.Path} at {change.Properties.Volume}");
        }
        // end-snippet
    }
}
