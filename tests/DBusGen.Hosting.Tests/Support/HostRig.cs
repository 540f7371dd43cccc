using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace DBusGen.Hosting.Tests.Support;

/// <summary>A host on a private bus, with its log.</summary>
internal sealed class HostRig : IDisposable
{
    private readonly HostApplicationBuilder _builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
    private IHost? _host;

    public HostRig()
    {
        _builder.Logging.AddProvider(Log).SetMinimumLevel(LogLevel.Debug);
        _builder.ConfigureContainer(new DefaultServiceProviderFactory(new() { ValidateOnBuild = true, ValidateScopes = true }));
        Services.AddSingleton(Worker).AddHealthChecks().AddDBus();
    }

    public static DBusConnectionOptions Reconnecting { get; } =
        new()
        {
            Reconnect = new() { InitialDelay = TimeSpan.FromMilliseconds(5), MaxDelay = TimeSpan.FromMilliseconds(50) },
        };

    public PrivateBus Bus { get; } = PrivateBus.Start();

    public Worker Worker { get; } = new();

    public LogInbox Log { get; } = new();

    public IServiceCollection Services => _builder.Services;

    public IHost Host => _host ??= _builder.Build();

    public bool IsStopping => Get<IHostApplicationLifetime>().ApplicationStopping.IsCancellationRequested;

    public T Get<T>()
        where T : notnull => Host.Services.GetRequiredService<T>();

    /// <summary>Registers the name before the export, so that no test passes thanks to the order of registration.</summary>
    public DBusBuilder AddWorker(DBusConnectionOptions? options = null, DBusRequestNameFlags flags = DBusRequestNameFlags.DoNotQueue) =>
        Services
            .AddDBus(Bus.Address, options)
            .RequestName(Worker.Name, flags)
            .Export<Worker>(Worker.Path, worker => new WorkerStub(worker));

    public async Task<WorkerProxy> ConnectClientAsync() => new(await Bus.ConnectAsync(), Worker.Name, Worker.Path);

    public async Task<DBusConnection> TakeNameAsync(DBusRequestNameFlags flags = DBusRequestNameFlags.DoNotQueue)
    {
        DBusConnection rival = await Bus.ConnectAsync();
        rival.Export(Worker.Path, new WorkerStub(new Worker()));
        Assert.Equal(DBusRequestNameReply.PrimaryOwner, await rival.RequestNameAsync(Worker.Name, flags));
        return rival;
    }

    public async Task<HealthReportEntry> CheckHealthAsync() => (await Get<HealthCheckService>().CheckHealthAsync()).Entries["dbus"];

    public void Dispose()
    {
        _host?.Dispose();
        Bus.Dispose();
        Environment.ExitCode = 0;
    }
}
