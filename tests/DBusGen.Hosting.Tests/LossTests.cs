using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace DBusGen.Hosting.Tests;

public sealed class LossTests : IDisposable
{
    private const DBusRequestNameFlags Replaceable = DBusRequestNameFlags.DoNotQueue | DBusRequestNameFlags.AllowReplacement;

    private readonly HostRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task LosingTheConnectionStopsTheHostWithAFailure()
    {
        _rig.AddWorker();
        await _rig.Host.StartAsync();

        _rig.Bus.Kill();

        await _rig.Host.WaitForShutdownAsync().Guarded();
        Assert.IsType<DBusException>((await _rig.Log.NextAsync("ConnectionLost")).Exception);
        Assert.Equal(1, Environment.ExitCode);
    }

    [Fact]
    public async Task AHostThatKeepsRunningReportsTheLossAsUnhealthy()
    {
        _rig.AddWorker().KeepRunningWhenLost();
        await _rig.Host.StartAsync();
        Assert.Equal(HealthStatus.Healthy, (await _rig.CheckHealthAsync()).Status);

        _rig.Bus.Kill();
        await _rig.Log.NextAsync("ConnectionLost");

        Assert.Equal(HealthStatus.Unhealthy, (await _rig.CheckHealthAsync()).Status);
        Assert.Equal((false, 0), (_rig.IsStopping, Environment.ExitCode));
    }

    [Fact]
    public async Task ReconnectingIsLoggedAndDegradedAndBringsTheServiceBack()
    {
        _rig.AddWorker(HostRig.Reconnecting);
        await _rig.Host.StartAsync();

        for (int round = 0; round < 5; round++)
        {
            _rig.Bus.Kill();
            Assert.NotNull((await _rig.Log.NextAsync("Reconnecting")).Exception);
            Assert.Contains(Worker.Name, (await _rig.Log.NextAsync("NameLost")).Message);
            Assert.Equal(HealthStatus.Degraded, (await _rig.CheckHealthAsync()).Status);

            await _rig.Bus.RestartAsync();
            await _rig.Log.NextAsync("Reconnected");
            Assert.Equal("back", await (await _rig.ConnectClientAsync()).EchoAsync("back"));
            Assert.Equal(HealthStatus.Healthy, (await _rig.CheckHealthAsync()).Status);
        }

        Assert.False(_rig.IsStopping);
    }

    [Fact]
    public async Task StoppingWhileReconnectingEndsCleanly()
    {
        _rig.AddWorker(HostRig.Reconnecting);
        await _rig.Host.StartAsync();
        _rig.Bus.Kill();
        await _rig.Log.NextAsync("Reconnecting");

        await _rig.Host.StopAsync().Guarded();

        Assert.Equal((0, 0), (_rig.Log.Count("DrainCutShort"), Environment.ExitCode));
    }

    [Fact]
    public async Task ANameThatCannotBeRestoredStopsTheHostWithAFailure()
    {
        using var folder = new TempFolder();
        using var bus = PrivateBus.Start(
            new() { ExtraConfiguration = $"""<include ignore_missing="yes">{folder["policy.conf"]}</include>""" }
        );
        _rig.Services.AddDBus(bus.Address, HostRig.Reconnecting).RequestName(Worker.Name);
        await _rig.Host.StartAsync();

        await File.WriteAllTextAsync(
            folder["policy.conf"],
            """<busconfig><policy context="mandatory"><deny own="*"/></policy></busconfig>"""
        );
        await bus.RestartAsync();

        await _rig.Host.WaitForShutdownAsync().Guarded();
        Assert.Contains(Worker.Name, (await _rig.Log.NextAsync("NameGone")).Message);
        Assert.Equal(1, Environment.ExitCode);
    }

    [Fact]
    public async Task BeingReplacedStopsTheHostWithoutAFailure()
    {
        _rig.AddWorker(flags: Replaceable);
        await _rig.Host.StartAsync();

        await _rig.TakeNameAsync(DBusRequestNameFlags.ReplaceExisting);

        await _rig.Host.WaitForShutdownAsync().Guarded();
        Assert.Contains(Worker.Name, (await _rig.Log.NextAsync("NameGone")).Message);
        Assert.Equal(0, Environment.ExitCode);
    }

    [Fact]
    public async Task AHostThatKeepsRunningWithoutItsNameIsUnhealthy()
    {
        _rig.AddWorker(flags: Replaceable).KeepRunningWhenLost();
        await _rig.Host.StartAsync();

        await _rig.TakeNameAsync(DBusRequestNameFlags.ReplaceExisting);
        await _rig.Log.NextAsync("NameGone");

        HealthReportEntry health = await _rig.CheckHealthAsync();
        Assert.Equal(
            (HealthStatus.Unhealthy, $"The name {Worker.Name} is not ours.", false),
            (health.Status, health.Description, _rig.IsStopping)
        );
    }

    [Fact]
    public async Task AHostInTheQueueIsDegradedUntilItsTurn()
    {
        DBusConnection rival = await _rig.TakeNameAsync();
        _rig.AddWorker(flags: DBusRequestNameFlags.None);
        await _rig.Host.StartAsync();
        await _rig.Log.NextAsync("NameQueued");
        Assert.Equal(HealthStatus.Degraded, (await _rig.CheckHealthAsync()).Status);

        await rival.DisposeAsync();
        await _rig.Log.NextAsync("NameAcquired");

        Assert.Equal((HealthStatus.Healthy, false), ((await _rig.CheckHealthAsync()).Status, _rig.IsStopping));
    }

    [Fact]
    public async Task AHealthCheckWithNoConnectionSaysSo() =>
        Assert.Contains("No D-Bus connection", (await _rig.CheckHealthAsync()).Description);
}
