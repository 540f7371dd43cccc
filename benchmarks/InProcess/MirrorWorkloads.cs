using System.ComponentModel;

namespace InProcess;

/// <summary>What a client keeps of a service's state.</summary>
internal static class MirrorWorkloads
{
    public static async Task WatchAsync(Rig rig, int count, int paths)
    {
        Sensor[] sensors = rig.ExportSensors(paths);
        var changes = new Countdown();
        var options = new DBusSubscriptionOptions { StartWithCurrentValue = true, SkipUnchangedValues = true };
        DBusSubscription[] watches = await rig.TimeManyAsync("watch", count, number =>
            rig.CreateProxy(number % paths).Properties.Value.WatchAsync(CountChange, options)
        );
        await rig.TimeAsync("deliver", () => changes.ExpectAsync(count, () => Array.ForEach(sensors, sensor => sensor.Measure(1))));
        await rig.TimeEachAsync("dispose", watches, watch => watch.Dispose());

        void CountChange(int value)
        {
            if (value == 1)
            {
                changes.Count();
            }
        }
    }

    public static async Task CacheAsync(Rig rig, int count)
    {
        Sensor[] sensors = rig.ExportSensors(count);
        SensorProxy[] proxies = Rig.Many(count, rig.CreateProxy);
        IDisposable[] caches = await rig.TimeManyAsync("load", count, number => proxies[number].CachePropertiesAsync());
        await rig.Service.ReleaseNameAsync(Sensor.Name);
        Array.ForEach(sensors, sensor => sensor.Measure(1));
        var reloaded = new Countdown();
        Array.ForEach(proxies, proxy => proxy.PropertyChanged += CountReload);
        await rig.TimeAsync("reload", () => reloaded.ExpectAsync(count, () => _ = rig.Service.RequestNameAsync(Sensor.Name)));

        // A handler would keep its cache going.
        Array.ForEach(proxies, proxy => proxy.PropertyChanged -= CountReload);
        await rig.TimeEachAsync("dispose", caches, cache => cache.Dispose());

        void CountReload(object? sender, PropertyChangedEventArgs change) => reloaded.Count();
    }

    public static async Task ViewAsync(Rig rig, int count)
    {
        rig.Service.ExportObjectManager("/sensors");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Sensor.Name, "/sensors");
        var events = new Countdown();
        view.Watch<SensorProxy>(_ => events.Count(), _ => events.Count());
        await rig.TimeAsync("add", () => events.ExpectAsync(count, () => rig.ExportSensors(count)));
        await rig.TimeAsync("leave", () => events.ExpectAsync(count, () => _ = rig.Service.ReleaseNameAsync(Sensor.Name)));
        await rig.TimeAsync("return", () => events.ExpectAsync(count, () => _ = rig.Service.RequestNameAsync(Sensor.Name)));
    }
}
