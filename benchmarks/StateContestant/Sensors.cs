namespace Benchmarks;

[DBusInterface("org.example.Sensors")]
internal interface ISensors
{
    /// <summary>Changes one property of every sensor.</summary>
    Task StepAsync();
}

internal sealed class Sensors : ISensors
{
    public const string Service = "org.example.Bench";
    public const string Root = "/org/example/Bench";

    private readonly Sensor[] _all = [.. Enumerable.Range(0, Count).Select(_ => new Sensor())];

    public static int Count { get; } = 1000 * Sizes.Scale;

    public void ExportOn(DBusConnection bus)
    {
        for (int i = 0; i < _all.Length; i++)
        {
            bus.Export($"{Root}/s{i}", new SensorStub(_all[i]));
        }

        bus.ExportObjectManager(Root);
        bus.Export(Root, new SensorsStub(this));
    }

    public Task StepAsync()
    {
        Array.ForEach(_all, sensor => sensor.Step());
        return Task.CompletedTask;
    }
}
