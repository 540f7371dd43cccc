using DBusGen.Fakes;

namespace DBusGen.Simulation;

/// <summary>A scene whose service is one of DBusGen.Fakes.</summary>
internal abstract class FakeScene<TFake>(World world, string name, Func<string, DBusConnectionOptions, Task<TFake>> start)
    : Scene(world, name)
    where TFake : FakeService
{
    protected TFake Fake { get; } = world.Await(start(world.Bus.Address, world.OptionsWithClock), $"Starting {name}");

    protected override DBusConnection? Connection => Fake.Connection;

    protected override Task StartServiceAsync() => Fake.RestartAsync();

    protected override Task StopServiceAsync() => Fake.StopAsync();
}
