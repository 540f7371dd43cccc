using DBusGen.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DBusGen.Docs.HostingPage;

[DBusInterface("org.example.Greeter")]
public interface IGreeter
{
    Task<string> GreetAsync(string name);
}

internal sealed class Greeter : IGreeter
{
    public Task<string> GreetAsync(string name) => Task.FromResult($"Hello, {name}!");
}

internal static class HostingSnippets
{
    public static async Task ServeAsync(string[] args)
    {
        // begin-snippet: hosting-service
        var builder = Host.CreateApplicationBuilder(args);
        builder.Services.AddSingleton<Greeter>();
        builder
            .Services.AddDBusSession()
            .Export<Greeter>("/org/example/Greeter", greeter => new GreeterStub(greeter))
            .RequestName("org.example.Greeter");

        await builder.Build().RunAsync();
        // end-snippet
    }

    public static void AddProxies(IServiceCollection services)
    {
        // begin-snippet: hosting-proxies
        services.AddDBusSession().AddProxy<IGreeter, GreeterProxy>("org.example.Greeter", "/org/example/Greeter");

        // A second connection needs a key: [FromKeyedServices("system")] DBusConnection.
        services
            .AddDBusSystem(new() { Reconnect = new() }, serviceKey: "system")
            .AddProxy<DBusDaemonProxy>("org.freedesktop.DBus", "/org/freedesktop/DBus");
        // end-snippet

        // begin-snippet: hosting-health
        services.AddHealthChecks().AddDBus();
        // end-snippet
    }
}
