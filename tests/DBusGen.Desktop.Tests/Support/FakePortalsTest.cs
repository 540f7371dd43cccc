using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Support;

/// <summary>An application beside the fake portals, on a bus in memory.</summary>
public abstract class FakePortalsTest : ClockedTest
{
    protected const string AppId = "org.example.App";

    protected FakePortals Portals { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        Portals = await FakePortals.StartAsync(Bus.Address, new() { TimeProvider = Clock });
    }

    public override async Task DisposeAsync()
    {
        await Portals.DisposeAsync();
        await base.DisposeAsync();
    }
}
