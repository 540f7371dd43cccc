using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace DBusGen.Hosting.Tests;

public sealed class RegistrationTests : IDisposable
{
    private readonly HostRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void AProxyCanHaveCallDefaults()
    {
        using var rig = new HostRig();
        rig.AddWorker()
            .AddProxy<IWorker, WorkerProxy>(Worker.Name, Worker.Path, new DBusCallContext { Flags = DBusMessageFlags.NoAutoStart });

        Assert.Equal(DBusMessageFlags.NoAutoStart, ((WorkerProxy)rig.Get<IWorker>()).CallDefaults.Flags);
    }

    [Fact]
    public async Task AHostedServiceRegisteredEarlierCanTakeAProxyAndUseItFromStartToDisposal()
    {
        await _rig.TakeNameAsync();
        List<string> echoes = [];
        _rig.Services.AddSingleton(echoes).AddHostedService<Chatter>();
        _rig.Services.AddDBus(_rig.Bus.Address).AddProxy<IWorker, WorkerProxy>(Worker.Name, Worker.Path);

        await _rig.Host.StartAsync();
        var connection = _rig.Get<DBusConnection>();
        await _rig.Host.StopAsync();
        await ((IAsyncDisposable)_rig.Host).DisposeAsync();

        Assert.Equal(["start", "stop", "dispose"], echoes);
        Assert.Equal(DBusConnectionState.Closed, connection.State);
    }

    [Fact]
    public async Task AProxyIsOneInstanceAsItselfAndAsItsInterfaceAndNeedsNoHost()
    {
        await _rig.TakeNameAsync();
        await using ServiceProvider provider = new ServiceCollection()
            .AddDBus(_rig.Bus.Address)
            .AddProxy<IWorker, WorkerProxy>(Worker.Name, Worker.Path)
            .Services.BuildServiceProvider();

        Assert.Same(provider.GetRequiredService<WorkerProxy>(), provider.GetRequiredService<IWorker>());
        Assert.Same(provider.GetRequiredService<DBusConnection>(), provider.GetRequiredService<WorkerProxy>().Connection);
        Assert.Equal("a", await provider.GetRequiredService<IWorker>().EchoAsync("a"));
    }

    [Fact]
    public async Task KeysSeparateConnectionsAndProxies()
    {
        using var second = PrivateBus.Start();
        _rig.AddWorker().AddProxy<WorkerProxy>(Worker.Name, Worker.Path);
        _rig.Services.AddDBus(second.Address, serviceKey: "second")
            .Export<Worker>("/other", worker => new WorkerStub(worker))
            .RequestName(Worker.Name)
            .AddProxy<IWorker, WorkerProxy>(Worker.Name, "/other", serviceKey: "other");
        await _rig.Host.StartAsync();

        var other = (WorkerProxy)_rig.Host.Services.GetRequiredKeyedService<IWorker>("other");
        Assert.Same(_rig.Host.Services.GetRequiredKeyedService<DBusConnection>("second"), other.Connection);
        Assert.Contains(other.Connection.ServerGuid, second.Address);
        Assert.Contains(_rig.Get<WorkerProxy>().Connection.ServerGuid, _rig.Bus.Address);
        Assert.Equal(["a", "b"], await Task.WhenAll(_rig.Get<WorkerProxy>().EchoAsync("a"), other.EchoAsync("b")));
    }

    [Fact]
    public async Task AHostRunsOnOneEndOfAnInProcessPair()
    {
        (DBusConnection server, DBusConnection client) = DBusConnection.CreatePair();
        await using (client)
        {
            _rig.Services.AddDBus((_, _) => Task.FromResult(server)).Export<Worker>(Worker.Path, worker => new WorkerStub(worker));
            await _rig.Host.StartAsync();

            Assert.Equal("a", await new WorkerProxy(client, null, Worker.Path).EchoAsync("a"));
            Assert.Equal("Connected as a peer.", (await _rig.CheckHealthAsync()).Description);
            await _rig.Host.StopAsync();
        }
    }

    [Fact]
    public async Task AFailedConnectionIsTriedAgainByTheNextWhoNeedsIt()
    {
        _rig.Services.AddDBus((_, token) => DBusConnection.ConnectAsync(_rig.Bus.Address, cancellationToken: token));
        _rig.Bus.Kill();
        Assert.Equal(DBusErrors.NoServer, Assert.Throws<DBusException>(_rig.Get<DBusConnection>).ErrorName);

        await _rig.Bus.RestartAsync();
        Assert.Equal(DBusConnectionState.Connected, _rig.Get<DBusConnection>().State);
    }

    [Fact]
    public async Task OneWhoStopsWaitingDoesNotCancelTheAttemptForOthers()
    {
        var attempts = new Inbox<CancellationToken>();
        var proceed = new TaskCompletionSource();
        _rig.Services.AddDBus(
            async (_, token) =>
            {
                attempts.Add(token);
                await proceed.Task;
                return await DBusConnection.ConnectAsync(_rig.Bus.Address, cancellationToken: token);
            }
        );
        using var impatience = new CancellationTokenSource();
        Task check = _rig.Get<HealthCheckService>().CheckHealthAsync(impatience.Token);
        await attempts.NextAsync();

        await impatience.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => check);
        Task starting = _rig.Host.StartAsync();
        proceed.SetResult();

        await starting.Guarded();
        Assert.Equal(0, attempts.Count);
    }

    [Theory]
    [InlineData("DBUS_SESSION_BUS_ADDRESS")]
    [InlineData("DBUS_SYSTEM_BUS_ADDRESS")]
    [InlineData("DBUS_STARTER_ADDRESS")]
    public void EachStandardBusIsFoundThroughItsOwnVariable(string variable)
    {
        Dictionary<string, Func<DBusBuilder>> registrations = new()
        {
            ["DBUS_SESSION_BUS_ADDRESS"] = () => _rig.Services.AddDBusSession(),
            ["DBUS_SYSTEM_BUS_ADDRESS"] = () => _rig.Services.AddDBusSystem(),
            ["DBUS_STARTER_ADDRESS"] = () => _rig.Services.AddDBusStarter(),
        };
        var original = registrations.Keys.Select(name => (Name: name, Value: Environment.GetEnvironmentVariable(name))).ToList();
        original.ForEach(saved =>
            Environment.SetEnvironmentVariable(saved.Name, saved.Name == variable ? _rig.Bus.Address : "unix:path=/nonexistent/bus")
        );
        try
        {
            registrations[variable]();
            Assert.Contains(_rig.Get<DBusConnection>().ServerGuid, _rig.Bus.Address);
        }
        finally
        {
            original.ForEach(saved => Environment.SetEnvironmentVariable(saved.Name, saved.Value));
        }
    }

    [Fact]
    public async Task ResolvingDoesNotNeedTheCallersSynchronizationContext()
    {
        _rig.Services.AddDBus(async (_, token) => await DBusConnection.ConnectAsync(_rig.Bus.Address, cancellationToken: token));
        var resolving = Task.Factory.StartNew(
            () =>
            {
                SynchronizationContext.SetSynchronizationContext(new StuckContext());
                return _rig.Get<DBusConnection>();
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

        Assert.NotNull((await resolving.Guarded()).UniqueName);
    }

    [Fact]
    public void MistakesAreRefusedWhereTheyAreMade()
    {
        DBusBuilder builder = _rig.Services.AddDBus(_rig.Bus.Address);

        Assert.Contains("serviceKey", Assert.Throws<InvalidOperationException>(() => _rig.Services.AddDBus(_rig.Bus.Address)).Message);
        Assert.Contains("'nodots'", Assert.Throws<ArgumentException>(() => builder.RequestName("nodots")).Message);
        Assert.Contains("':1.5'", Assert.Throws<ArgumentException>(() => builder.RequestName(":1.5")).Message);
        Assert.Contains("'a b'", Assert.Throws<ArgumentException>(() => builder.AddProxy<WorkerProxy>("a b", "/")).Message);
    }

    private sealed class StuckContext : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state) { }
    }

    private sealed class Chatter(IWorker worker, List<string> echoes) : IHostedService, IAsyncDisposable
    {
        public async Task StartAsync(CancellationToken cancellationToken) => echoes.Add(await worker.EchoAsync("start"));

        public async Task StopAsync(CancellationToken cancellationToken) => echoes.Add(await worker.EchoAsync("stop"));

        public async ValueTask DisposeAsync() => echoes.Add(await worker.EchoAsync("dispose"));
    }
}
