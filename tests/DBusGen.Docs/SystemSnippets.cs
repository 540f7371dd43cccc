using DBusGen.Hosting;
using DBusGen.Polkit;
using DBusGen.Systemd;
using Microsoft.Extensions.DependencyInjection;

namespace DBusGen.Docs;

/// <summary>The examples for systemd, polkit and exiting when idle.</summary>
internal static class SystemSnippets
{
    public static async Task RestartAsync(DBusConnection bus)
    {
        // begin-snippet: systemd-restart
        await new SystemdManager(bus).RestartAsync("nginx.service");
        // end-snippet
    }

    public static async Task WatchAsync(SystemdManager systemd)
    {
        // begin-snippet: systemd-watch
        await foreach (UnitStatus unit in systemd.WatchAsync("nginx.service"))
        {
            Console.WriteLine($"{unit.ActiveState} ({unit.SubState})");
        }
        // end-snippet
    }

    public static async Task RunAsync(SystemdManager systemd)
    {
        // begin-snippet: systemd-transient
        var backup = new TransientService("/usr/bin/rsync", "-a", "/srv/", "/backup/") { Type = ServiceType.OneShot, MemoryMax = 1 << 30 };
        await systemd.StartTransientAsync(backup);
        // end-snippet
    }

    public static async Task InhibitAsync(DBusConnection bus)
    {
        // begin-snippet: systemd-inhibit
        using var awake = await new LoginManager(bus).InhibitAsync(InhibitorTargets.Sleep, "Backup", "Copying files");
        // end-snippet
    }

    public static async Task DelayAsync(DBusConnection bus, Stream journal)
    {
        // begin-snippet: systemd-sleep
        using var guard = await new LoginManager(bus).BeforeSleepAsync("Editor", "Saving", deadline => journal.FlushAsync(deadline));
        // end-snippet
    }

    public static void Export(DBusConnection bus)
    {
        // begin-snippet: polkit-export
        var policy = new PolkitPolicy { ["Seek"] = "org.example.player.control", ["Volume"] = "org.example.player.control" };
        bus.Export("/org/example/Player", new PlayerStub(new Player()), new() { Authorize = policy.AuthorizeAsync });
        // end-snippet
    }

    public static async Task MountAsync(string device, DBusCallContext call)
    {
        // begin-snippet: polkit-handler
        await call.RequirePolkitAsync("org.example.disks.mount", new Dictionary<string, string> { ["device"] = device });
        // end-snippet
    }

    public static void ExitWhenIdle(IServiceCollection services)
    {
        // begin-snippet: hosting-idle
        services.AddDBusSystem().RequestName("org.example.Greeter").ExitWhenIdle(TimeSpan.FromSeconds(30));
        // end-snippet
    }
}
