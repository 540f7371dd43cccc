using System.Diagnostics;

namespace DBusGen.Soak;

/// <summary>Kills the daemon under a call in flight, and checks that the export, name, subscription and cache all come back.</summary>
internal static class Restarts
{
    public static async Task<string> RunAsync(int kills)
    {
        var options = new DBusConnectionOptions
        {
            Reconnect = new() { InitialDelay = TimeSpan.FromMilliseconds(5), MaxDelay = TimeSpan.FromMilliseconds(50) },
        };
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { SystemBusLimits = true });
        DBusConnection service = await bus.ConnectAsync(options);
        DBusConnection client = await bus.ConnectAsync(options);
        var counter = new Counter();
        service.Export("/", new CounterStub(counter));
        await service.RequestNameAsync(Counter.Name);
        var proxy = new CounterProxy(client, Counter.Name, "/");
        await using DBusSubscription<int> signals = await proxy.Signals.Stepped.SubscribeAsync();
        await proxy.CachePropertiesAsync();
        var (restored, reloaded) = (new Inbox<DBusConnectionState>(), new Inbox<int>());
        service.StateChanged += (_, state) => restored.Add(state);
        client.StateChanged += (_, state) => restored.Add(state);
        proxy.PropertyChanged += (_, _) => reloaded.Add(proxy.Value);
        var clock = Stopwatch.StartNew();

        for (int kill = 0; kill < kills; kill++)
        {
            Task inFlight = proxy.PeekAsync().AsTask();
            await bus.RestartAsync();
            await inFlight.Guarded().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Assert.True(inFlight.IsCompleted);
            Assert.Equal(2, (await restored.TakeAsync(4)).Count(state => state == DBusConnectionState.Connected));

            // The counter never announces its value, so only a reload can have brought it.
            Assert.Equal(kill, await reloaded.NextAsync());
            Assert.Equal(kill, await proxy.StepAsync(kill));
            Assert.Equal(kill, await signals.ReadAsync().Guarded());
        }

        return $"{kills} kills of the daemon, each with full recovery, in {clock.Elapsed.TotalSeconds:F0} s";
    }
}
