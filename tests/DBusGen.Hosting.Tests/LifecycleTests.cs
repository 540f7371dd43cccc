using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace DBusGen.Hosting.Tests;

public sealed class LifecycleTests : IDisposable
{
    private readonly HostRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task ObjectsAreExportedBeforeOtherServicesStartAndTheNameIsTakenAfter()
    {
        DBusConnection client = await _rig.Bus.ConnectAsync();
        List<string> seen = [];
        _rig.Services.AddSingleton<IHostedService>(
            new Hooks(start: async () =>
                seen.Add(await new WorkerProxy(client, _rig.Get<DBusConnection>().UniqueName, Worker.Path).EchoAsync("exported"))
            )
        );
        _rig.AddWorker();
        _rig.Services.AddSingleton<IHostedService>(
            new Hooks(start: async () => seen.Add($"owned: {await new DBusDaemonProxy(client).NameHasOwnerAsync(Worker.Name)}"))
        );

        await _rig.Host.StartAsync();

        Assert.Equal(["exported", "owned: False"], seen);
        Assert.Equal("a", await new WorkerProxy(client, Worker.Name, Worker.Path).EchoAsync("a"));
        Assert.Equal($"Acquired the name {Worker.Name}.", (await _rig.Log.NextAsync("NameAcquired")).Message);
    }

    [Fact]
    public async Task ShutdownReleasesTheNameThenWaitsForCallsInFlightThenStopsOtherServices()
    {
        bool releasedBeforeStop = false;
        _rig.AddWorker();
        _rig.Services.AddSingleton<IHostedService>(
            new Hooks(stop: () => Task.FromResult(releasedBeforeStop = _rig.Worker.Release.Task.IsCompleted))
        );
        await _rig.Host.StartAsync();
        WorkerProxy client = await _rig.ConnectClientAsync();
        Task<string> call = client.WaitAsync();
        await _rig.Worker.Waiting.NextAsync();

        Task stopping = _rig.Host.StopAsync();
        await _rig.Log.NextAsync("NameReleased");
        Assert.Equal(DBusErrors.ServiceUnknown, (await Assert.ThrowsAsync<DBusException>(() => client.EchoAsync("late"))).ErrorName);
        Assert.False(stopping.IsCompleted);
        _rig.Worker.Release.SetResult("done");

        await stopping.Guarded();
        Assert.Equal("done", await call.Guarded());
        Assert.True(releasedBeforeStop);
        Assert.Equal(0, _rig.Log.Count("DrainCutShort") + _rig.Log.Count("NameLost"));
    }

    [Fact]
    public async Task AShutdownThatRunsOutOfTimeSaysSoAndCancelsTheHandlers()
    {
        _rig.AddWorker();
        await _rig.Host.StartAsync();
        Task<string> call = (await _rig.ConnectClientAsync()).WaitAsync();
        await _rig.Worker.Waiting.NextAsync();

        using var limit = new CancellationTokenSource();
        Task stopping = _rig.Host.StopAsync(limit.Token);
        await _rig.Log.NextAsync("NameReleased");
        await limit.CancelAsync();
        await stopping.Guarded();

        Assert.Equal(LogLevel.Warning, (await _rig.Log.NextAsync("DrainCutShort")).Level);
        Assert.NotEqual(DBusErrors.NoReply, (await Assert.ThrowsAsync<DBusException>(() => call.Guarded())).ErrorName);
    }

    [Fact]
    public async Task AHandlerThatWaitsForItsTokenLeavesOtherServicesTimeToStop()
    {
        var other = new StopWitness();
        _rig.Services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(6));
        _rig.Services.AddSingleton<IHostedService>(other);
        _rig.AddWorker();
        await _rig.Host.StartAsync();
        Task<string> call = (await _rig.ConnectClientAsync()).WaitAsync();
        await _rig.Worker.Waiting.NextAsync();

        await _rig.Host.StopAsync().Guarded();

        Assert.True(other.HadTime);
        Assert.Equal(DBusErrors.Failed, (await Assert.ThrowsAsync<DBusException>(() => call.Guarded())).ErrorName);
    }

    [Fact]
    public async Task ACustomExportLastsUntilTheHostHasStopped()
    {
        var lifetime = new MemoryStream();
        _rig.AddWorker().Export((connection, _) => connection.ExportObjectManager("/")).Export((_, _) => lifetime);
        await _rig.Host.StartAsync();

        using DBusObjectView view = await DBusObjectView.CreateAsync(await _rig.Bus.ConnectAsync(), Worker.Name, "/");
        Assert.Equal(Worker.Path, Assert.Single(view.GetProxies<WorkerProxy>()).Path.Value);
        Assert.True(lifetime.CanRead);

        await _rig.Host.StopAsync();
        Assert.False(lifetime.CanRead);
    }

    [Fact]
    public async Task ANameThatIsTakenFailsTheStartAndDisposalEndsTheExports()
    {
        var lifetime = new MemoryStream();
        await _rig.TakeNameAsync();
        _rig.AddWorker().Export((_, _) => lifetime);

        Assert.Contains(Worker.Name, (await Assert.ThrowsAsync<DBusException>(() => _rig.Host.StartAsync())).Message);
        _rig.Host.Dispose();
        Assert.False(lifetime.CanRead);
    }

    [Fact]
    public async Task AnUnreachableBusFailsTheStartAndStoppingAfterwardsIsHarmless()
    {
        _rig.AddWorker();
        _rig.Bus.Kill();

        Assert.Contains("unix:path=", (await Assert.ThrowsAsync<DBusException>(() => _rig.Host.StartAsync())).Message);
        await _rig.Host.StopAsync().Guarded();
    }

    [Fact]
    public async Task AnExportedServiceThatIsNotRegisteredIsNamed()
    {
        _rig.Services.AddDBus(_rig.Bus.Address).Export<IWorker>(Worker.Path, worker => new WorkerStub(worker));

        Assert.Contains(nameof(IWorker), (await Assert.ThrowsAsync<InvalidOperationException>(() => _rig.Host.StartAsync())).Message);
    }

    [Fact]
    public async Task AHandlersFailureIsLoggedAndKeptFromTheCaller()
    {
        _rig.AddWorker();
        await _rig.Host.StartAsync();

        DBusException answer = await Assert.ThrowsAsync<DBusException>((await _rig.ConnectClientAsync()).FailAsync);

        LogEntry entry = await _rig.Log.NextAsync("UnhandledError");
        Assert.Equal((LogLevel.Error, "The disk is full."), (entry.Level, entry.Exception?.Message));
        Assert.Contains("Fail", entry.Message);
        Assert.DoesNotContain("disk", answer.Message);
    }

    private sealed class StopWitness : IHostedService
    {
        public bool HadTime { get; private set; }

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken)
        {
            HadTime = !cancellationToken.IsCancellationRequested;
            return Task.CompletedTask;
        }
    }
}
