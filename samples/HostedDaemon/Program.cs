using DBusGen.Hosting;
using HostedDaemon;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

// A daemon starts in "/", whose whole tree the host would otherwise watch for settings files.
var builder = Host.CreateApplicationBuilder(new HostApplicationBuilderSettings { Args = args, ContentRootPath = AppContext.BaseDirectory });
builder.Services.AddSystemd();
builder.Services.AddSingleton<Counter>();
builder
    .Services.AddDBusSystem()
    .Export<Counter>("/org/example/Counter1", counter => new CounterStub(counter))
    .RequestName("org.example.Counter1");

await builder.Build().RunAsync();
