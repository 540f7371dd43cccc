using ListedSensor = Benchmarks.Sensor;
using ListedSensorProxy = Benchmarks.SensorProxy;
using ListedSensorStub = Benchmarks.SensorStub;

namespace InProcess;

/// <summary>What is held for each object of the races' property workloads, as the change in the heap's size over a step.</summary>
internal sealed class Footprint(DBusConnection service, DBusConnection client)
{
    private const int Count = 10_000;
    private const string Root = "/org/example/Bench";

    private long _heap;

    public static async Task RunAsync()
    {
        await using var bus = new InMemoryBus();
        await new Footprint(await bus.ConnectAsync(), await bus.ConnectAsync()).MeasureAsync();
    }

    private async Task MeasureAsync()
    {
        ListedSensor[] sensors = Rig.Many(Count, _ => new ListedSensor());
        await EndStepAsync(null);

        for (int i = 0; i < Count; i++)
        {
            service.Export($"{Root}/s{i}", new ListedSensorStub(sensors[i]));
        }

        await EndStepAsync("An export, with its stub and path");

        Array.ForEach(sensors, sensor => sensor.Step());
        await EndStepAsync("More, once a property has changed");

        // A listing also fills the buffer pools, so a view is measured by what its end frees.
        service.ExportObjectManager(Root);
        using (await DBusObjectView.CreateAsync(client, service.UniqueName, Root))
        {
            await EndStepAsync(null);
        }

        await EndStepAsync("An object in a view");

        using DBusObjectView view = await DBusObjectView.CreateAsync(client, service.UniqueName, Root);
        await EndStepAsync(null);

        Array.ForEach(sensors, sensor => sensor.Step());
        await EndStepAsync("More, once a property has changed");

        IReadOnlyList<ListedSensorProxy> proxies = view.GetProxies<ListedSensorProxy>();
        await EndStepAsync("A proxy from a view");

        foreach (ListedSensorProxy proxy in proxies)
        {
            proxy.PropertyChanged += static (_, _) => { };
        }

        Array.ForEach(sensors, sensor => sensor.Step());
        await EndStepAsync("More, with a handler that has been called");

        ListedSensorProxy[] loose = [.. proxies.Select(proxy => new ListedSensorProxy(client, service.UniqueName, proxy.Path))];
        await EndStepAsync("A proxy on its own");
        GC.KeepAlive(loose);
    }

    private async Task EndStepAsync(string? held)
    {
        await client.CallAsync(DBusMessage.CreateCall(service.UniqueName, "/", "org.freedesktop.DBus.Peer", "Ping"));
        long before = _heap;
        _heap = GC.GetTotalMemory(forceFullCollection: true);
        if (held is not null)
        {
            Console.WriteLine($"{held}: {Math.Abs(_heap - before) / Count} bytes");
        }
    }
}
