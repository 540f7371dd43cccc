namespace DBusGen.Desktop.Tests.Support;

public enum PortalSide
{
    Fake,
    Real,

    /// <summary>The real portal, with the application behind xdg-dbus-proxy.</summary>
    Sandboxed,
}

/// <summary>An application on a desktop of the test's own.</summary>
public abstract class PortalTest(PortalSide side) : IAsyncLifetime
{
    private protected IPortalDesktop Desktop { get; private set; } = null!;

    private protected DBusConnection App { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Desktop =
            side == PortalSide.Fake
                ? await FakePortalDesktop.StartAsync()
                : await RealPortalDesktop.StartAsync(side == PortalSide.Sandboxed);
        App = await Desktop.ConnectAsync();
    }

    public async Task DisposeAsync()
    {
        await App.DisposeAsync();
        await Desktop.DisposeAsync();
    }
}
