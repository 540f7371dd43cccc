namespace DBusGen.RealDesktop.Tests.Support;

/// <summary>A test with a connection to the throwaway desktop's bus.</summary>
public abstract class DesktopTest : IAsyncLifetime
{
    /// <summary>It has a desktop file.</summary>
    protected const string AppId = "org.example.Tester";

    /// <summary>The trait of a test that uses the pointer or the keys, which a busy desktop can miss.</summary>
    protected const string Input = "Input";

    protected DBusConnection App { get; private set; } = null!;

    public virtual async ValueTask InitializeAsync()
    {
        bool isThrowaway = File.Exists("/run/dbusgen.throwaway") || Environment.GetEnvironmentVariable("FLATPAK_ID") == "org.example.Boxed";
        Assert.True(isThrowaway, "These tests change the desktop. Run them with scripts/test-desktops.");
        App = await DBusConnection.ConnectSessionAsync();
    }

    public virtual async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await App.DisposeAsync();
    }
}
