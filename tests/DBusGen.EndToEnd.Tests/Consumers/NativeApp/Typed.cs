using DBusGen;

namespace Shop;

[DBusInterface("org.example.Order")]
internal interface IDelivery
{
    event Action<string> Progress;

    ushort? Minutes { get; }

    Tracking Tracking { get; }

    [return: DBusObject(typeof(IDelivery))]
    Task<ObjectPath> StartAsync(DBusCallContext call = default);
}

[DBusDictionary(Lenient = true)]
internal sealed record Tracking(long? Number);

[DBusDictionary(Sections = true)]
internal sealed record Parcel(Tracking? Tracking);

/// <summary>Uses what relies on generated generic code, which the native compiler has to find without reflection.</summary>
internal sealed class Typed : IDelivery
{
    public event Action<string>? Progress;

    public ushort? Minutes => null;

    public Tracking Tracking => new(7);

    public static async Task ShowAsync(DBusConnection bus)
    {
        Variant commands = Variant.Create(new[] { ("ls", new[] { "-l" }, false) });
        Console.WriteLine($"typed: {commands.Signature} {commands.Get<(string, string[], bool)[]>()[0].Item2[0]}");
        var sections = new Dictionary<string, Dictionary<string, Variant>> { ["Tracking"] = new() { ["Number"] = 7UL } };
        Console.WriteLine($"sections: {Variant.Create(sections).Get<Parcel>()}");

        ObjectPath path = ObjectPath.Root.AppendEscaped("order.1");
        bus.Export(path, new DeliveryStub(new Typed()), new() { SynchronizationContext = new() });
        var service = new DeliveryProxy(bus, await bus.WaitForNameAsync(bus.UniqueName!), path);
        using var steps = await service.ListenAndCallAsync(
            async () => (await service.StartAsync()).GetObjectPath(),
            (DeliveryProxy delivery) => delivery.Signals.Progress.SubscribeAsync(new() { EndWhenServiceLeaves = true })
        );
        Console.WriteLine($"early: {await steps.ReadAsync()}");
        Console.WriteLine($"optional: {service.Minutes is null} {await service.Properties.GetAllAsync()}");
    }

    public Task<ObjectPath> StartAsync(DBusCallContext call)
    {
        Progress?.Invoke($"{call.Path.UnescapedName} {call.CallerGone.IsCancellationRequested}");
        return Task.FromResult(call.Path);
    }
}
