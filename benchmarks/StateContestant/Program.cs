using System.Globalization;
using Benchmarks;

// The contestant for the property workloads.
await using DBusConnection bus = await DBusConnection.ConnectSessionAsync();
if (args is ["serve"])
{
    new Sensors().ExportOn(bus);
    await bus.RequestNameAsync(Sensors.Service);
    Console.WriteLine("ready");
    await bus.Closed;
    return;
}

var first = new SensorProxy(bus, Sensors.Service, $"{Sensors.Root}/s0");
var sensors = new SensorsProxy(bus, Sensors.Service, Sensors.Root);
using DBusObjectView view = await DBusObjectView.CreateAsync(bus, Sensors.Service, Sensors.Root);
using var stepped = new SemaphoreSlim(0);
int changes = 0;
foreach (SensorProxy sensor in view.GetProxies<SensorProxy>())
{
    sensor.PropertyChanged += (_, _) => OnChanged(sensor);
}

while (Console.ReadLine()?.Split(' ') is [var workload, var count])
{
    long before = GC.GetTotalAllocatedBytes(precise: true);
    await RunAsync(workload, int.Parse(count, CultureInfo.InvariantCulture));
    Console.WriteLine($"done {GC.GetTotalAllocatedBytes(precise: true) - before}");
}

async Task RunAsync(string workload, int count)
{
    for (int done = 0; done < count; done += workload == "changes" ? Sensors.Count : 1)
    {
        switch (workload)
        {
            case "get":
                Check(await first.Properties.Level1.GetAsync() > 0);
                break;
            case "getall":
                Check((await first.Properties.GetAllAsync()).Tags3 is [_, _]);
                break;
            case "changes":
                await sensors.StepAsync();
                await stepped.WaitAsync();
                break;
            case "managed":
                using (DBusObjectView fresh = await DBusObjectView.CreateAsync(bus, Sensors.Service, Sensors.Root))
                {
                    Check(fresh.GetProxies<SensorProxy>().Count(sensor => sensor.Tags3 is [_, _]) == Sensors.Count);
                }

                break;
            default:
                throw new ArgumentException($"There is no workload {workload}.", nameof(workload));
        }
    }
}

void OnChanged(SensorProxy sensor)
{
    Check(sensor.Level1 > 1);
    changes++;
    if (changes % Sensors.Count == 0)
    {
        stepped.Release();
    }
}

static void Check(bool isRight)
{
    if (!isRight)
    {
        Environment.FailFast("A result is wrong.");
    }
}
