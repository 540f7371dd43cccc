using DBusGen;
using DBusGen.Hosting;
using DBusGen.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

await using var bus = await PrivateBus.StartAsync();
var builder = Host.CreateEmptyApplicationBuilder(null);
builder.Services.AddSingleton<Greeter>();
builder.Services.AddDBus(bus.Address).Export<Greeter>("/greeter", greeter => new GreeterStub(greeter)).RequestName("org.example.Greeter");
using var host = builder.Build();
await host.StartAsync();

var proxy = new GreeterProxy(await bus.ConnectAsync(), "org.example.Greeter", "/greeter");
Console.WriteLine($"{Environment.Version.Major}: {await proxy.GreetAsync("Ada")} ({proxy.Count})");
await host.StopAsync();

[DBusInterface("org.example.Greeter")]
internal interface IGreeter
{
    int Count { get; }

    Task<string> GreetAsync(string name);
}

internal sealed class Greeter : IGreeter
{
    public int Count { get; private set; }

    public Task<string> GreetAsync(string name)
    {
        Count++;
        return Task.FromResult($"Hello, {name}!");
    }
}
