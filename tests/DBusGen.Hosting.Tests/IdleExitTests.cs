using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Hosting;

namespace DBusGen.Hosting.Tests;

public sealed class IdleExitTests : IDisposable
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(1);

    private readonly HostRig _rig = new();
    private readonly Inbox<bool> _busyChecks = new();
    private volatile bool _isBusy = true;

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task AHostWithNoCallsGivesUpItsNameAndExitsWithSuccess()
    {
        _rig.AddWorker().ExitWhenIdle(Moment);

        await _rig.Host.RunAsync().Guarded();

        Assert.Equal((1, 1, 0), (_rig.Log.Count("ExitingWhenIdle"), _rig.Log.Count("NameReleased"), _rig.Log.Count("NameLost")));
        Assert.Equal(0, Environment.ExitCode);
    }

    [Fact]
    public async Task ACallInFlightOnAnyConnectionKeepsItRunning()
    {
        _rig.Services.AddDBus(_rig.Bus.Address, serviceKey: "quiet").ExitWhenIdle(Moment, IsBusy);
        _rig.AddWorker();
        await _rig.Host.StartAsync();
        Task<string> call = (await _rig.ConnectClientAsync()).WaitAsync();
        await _rig.Worker.Waiting.NextAsync();

        _isBusy = false;
        await _busyChecks.NextAsync(wasBusy => !wasBusy);
        await _busyChecks.TakeAsync(5);
        Assert.Equal(0, _rig.Log.Count("ExitingWhenIdle"));
        Assert.Equal(TimeSpan.Zero, _rig.Get<DBusConnection>().IdleTime);
        _rig.Worker.Release.SetResult("done");

        Assert.Equal("done", await call.Guarded());
        await _rig.Host.WaitForShutdownAsync().Guarded();
    }

    [Fact]
    public async Task ACallThatComesAsItDecidesToExitIsFinishedWithTheWorkThatItStarts()
    {
        // No ordinary shutdown would wait for anything.
        _rig.Services.Configure<HostOptions>(options => options.ShutdownTimeout = Moment);
        _rig.AddWorker().ExitWhenIdle(Moment, IsBusy);
        WorkerProxy client = await _rig.ConnectClientAsync();
        var calls = new Inbox<Task<string>>();
        _rig.Log.Logged += name =>
        {
            if (name == "ExitingWhenIdle")
            {
                calls.Add(client.WaitAsync());
                _rig.Worker.Waiting.NextAsync().Block();
                _isBusy = true;
            }
        };
        await _rig.Host.StartAsync();

        _isBusy = false;
        Task<string> call = await calls.NextAsync();
        await _rig.Log.NextAsync("NameReleased");
        await _busyChecks.TakeAsync(_busyChecks.Count);
        _rig.Worker.Release.SetResult("done");

        Assert.Equal("done", await call.Guarded());
        await _busyChecks.TakeAsync(2);
        Assert.False(_rig.IsStopping);
        _isBusy = false;
        await Eventually.HoldsAsync(() => Task.FromResult(_rig.IsStopping ? null : "It runs on."));
    }

    [Fact]
    public async Task SystemdIsToldBeforeTheNameGoes()
    {
        string address = $"dbusgen-{Guid.NewGuid():N}";
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint('\0' + address));
        Environment.SetEnvironmentVariable("NOTIFY_SOCKET", '@' + address);
        _rig.AddWorker().ExitWhenIdle(Moment);
        Environment.SetEnvironmentVariable("NOTIFY_SOCKET", null);
        var waiting = new Inbox<int>();
        _rig.Log.Logged += name => waiting.Add(name == "NameReleased" ? systemd.Available : -1);

        await _rig.Host.RunAsync().Guarded();

        byte[] message = new byte[await waiting.NextAsync(count => count >= 0)];
        await systemd.ReceiveAsync(message).Guarded();
        Assert.Equal("STOPPING=1", Encoding.ASCII.GetString(message));
    }

    [Fact]
    public async Task AnOrdinaryStopIsNotHeldUp()
    {
        _rig.AddWorker().ExitWhenIdle(TimeSpan.FromDays(1));
        await _rig.Host.StartAsync();

        await _rig.Host.StopAsync().Guarded();

        Assert.Equal((0, 1), (_rig.Log.Count("ExitingWhenIdle"), _rig.Log.Count("NameReleased")));
    }

    [Fact]
    public void ATimeThatMakesNoSenseOrASecondCallIsRefused()
    {
        DBusBuilder builder = _rig.AddWorker();

        Assert.Throws<ArgumentOutOfRangeException>(() => builder.ExitWhenIdle(TimeSpan.Zero));
        Assert.Throws<ArgumentOutOfRangeException>(() => builder.ExitWhenIdle(Timeout.InfiniteTimeSpan));
        Assert.Throws<InvalidOperationException>(() => builder.ExitWhenIdle(Moment).ExitWhenIdle(Moment));
    }

    private bool IsBusy(IServiceProvider services)
    {
        bool isBusy = _isBusy;
        _busyChecks.Add(isBusy);
        return isBusy;
    }
}
