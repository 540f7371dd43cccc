using Microsoft.Extensions.Hosting;

namespace DBusGen.Hosting.Tests;

/// <summary>A host on the bus in memory, whose waits last days unless the test turns the clock.</summary>
public sealed class InMemoryTests : IDisposable
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    private readonly FakeTimeProvider _clock = new();
    private readonly InMemoryBus _bus = new();
    private readonly Worker _worker = new();
    private readonly HostApplicationBuilder _builder = Host.CreateEmptyApplicationBuilder(null);

    public void Dispose() => _bus.Dispose();

    [Fact]
    public async Task TheBusStartsAHostThatExitsWhenIdleByTheClock()
    {
        AddWorker().ExitWhenIdle(Day);
        using IHost host = _builder.Build();
        var started = new TaskCompletionSource();
        _bus.AddActivatableService(Worker.Name, async token =>
        {
            await host.StartAsync(token);
            started.SetResult();
        });
        var proxy = new WorkerProxy(await _bus.ConnectAsync(), Worker.Name, Worker.Path);

        Assert.Equal("hello", await proxy.EchoAsync("hello").Guarded());
        await started.Task.Guarded();
        Task exit = host.WaitForShutdownAsync();

        Assert.True(await _clock.TurnUntilAsync(exit, Day / 4) >= Day);
        Assert.False(await new DBusDaemonProxy(proxy.Connection).NameHasOwnerAsync(Worker.Name));
    }

    [Fact]
    public async Task OneTurnOfTheClockAfterTheStartEndsAnIdleHost()
    {
        AddWorker().ExitWhenIdle(Day);
        using IHost host = _builder.Build();
        await host.StartAsync();

        _clock.Advance(Day);

        await host.WaitForShutdownAsync().Guarded();
        Assert.True(host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopped.IsCancellationRequested);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ShutdownWaitsForCallsByTheClock(bool releaseTimesOut)
    {
        using MessageTap lost = _bus.Drop(message => releaseTimesOut && message.Member == "ReleaseName");
        AddWorker();
        _builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = 2 * Day);
        using IHost host = _builder.Build();
        await host.StartAsync();
        Task call = new WorkerProxy(await _bus.ConnectAsync(), Worker.Name, Worker.Path).WaitAsync();
        CancellationToken handlers = await _worker.Waiting.NextAsync();

        Assert.True(await _clock.TurnUntilAsync(host.StopAsync(), Day / 4) >= Day);

        Assert.True(handlers.IsCancellationRequested);
        await Assert.ThrowsAsync<DBusException>(() => call.Guarded());
    }

    [Fact]
    public async Task ACallThatNeedsMostOfTheShutdownTimeFinishesAndOtherServicesStopMeanwhile()
    {
        var otherStopped = new TaskCompletionSource();
        AddWorker();
        _builder.Services.AddSingleton<IHostedService>(new Hooks(stop: () => Task.FromResult(otherStopped.TrySetResult())));
        _builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = 10 * Day);
        using IHost host = _builder.Build();
        await host.StartAsync();
        Task<string> call = new WorkerProxy(await _bus.ConnectAsync(), Worker.Name, Worker.Path).WaitAsync();
        CancellationToken handlers = await _worker.Waiting.NextAsync();
        using MessageTap releases = _bus.Record(message => message.Member == "ReleaseName");
        Task stopping = host.StopAsync();
        await releases.NextAsync().Guarded();

        _clock.Advance(9 * Day);
        await otherStopped.Task.Guarded();
        Assert.False(handlers.IsCancellationRequested);
        _worker.Release.SetResult("done");

        Assert.Equal("done", await call.Guarded());
        await stopping.Guarded();
    }

    private DBusBuilder AddWorker() =>
        _builder
            .Services.AddSingleton(_worker)
            .AddDBus(_bus.Address, new() { TimeProvider = _clock })
            .Export<Worker>(Worker.Path, worker => new WorkerStub(worker))
            .RequestName(Worker.Name);
}
