using DBusGen.Hosting;
using DBusGen.Polkit;
using HostedDaemon;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

// A daemon starts in "/", whose whole tree the host would otherwise watch for settings files.
var builder = Host.CreateApplicationBuilder(new HostApplicationBuilderSettings { Args = args, ContentRootPath = AppContext.BaseDirectory });
builder.Services.AddSystemd();
builder.Services.AddSingleton(new CounterFile(builder.Configuration["STATE_DIRECTORY"]));
builder.Services.AddSingleton<Counter>();

var policy = new PolkitPolicy { ["Increment"] = PolkitPolicy.Anyone, ["Reset"] = "org.example.counter1.reset" };
builder
    .Services.AddDBusSystem()
    .Export<Counter>("/org/example/Counter1", counter => new CounterStub(counter), new() { Authorize = policy.AuthorizeAsync })
    .RequestName("org.example.Counter1")
    .ExitWhenIdle(TimeSpan.FromSeconds(builder.Configuration.GetValue("IdleSeconds", 30.0)));

await builder.Build().RunAsync();
