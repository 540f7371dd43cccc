using System.Diagnostics;
using System.Diagnostics.Metrics;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

[Collection(nameof(Alone))]
public sealed class TelemetryTests
{
    [Fact]
    public async Task BothSidesOfACallHaveASpan()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var (clients, servers) = (new Inbox<Activity>(), new Inbox<Activity>());
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "DBusGen",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = span => (span.Kind == ActivityKind.Client ? clients : servers).Add(span),
        };
        ActivitySource.AddActivityListener(listener);
        using Activity parent = new Activity("parent").Start();
        rig.Player.OnRun = async (_, _) =>
        {
            await Task.Yield();
            throw new DBusException("org.example.Error.No", Activity.Current?.DisplayName ?? "no span");
        };

        Task call = rig.Proxy.RunAsync("");

        Assert.Same(parent, Activity.Current);
        Assert.Equal("org.example.Player/Run", (await Expect.ErrorAsync("org.example.Error.No", call)).Message);
        (Activity client, Activity server) = (await clients.NextAsync(), await servers.NextAsync());
        Assert.Equal(
            (parent, Player.Name, rig.Client.UniqueName),
            (client.Parent, client.GetTagItem("server.address"), server.GetTagItem("client.address"))
        );
        Assert.All([client, server], span =>
            Assert.Equal(
                ("org.example.Player/Run", "dbus", "org.example.Error.No", Player.Path, ActivityStatusCode.Error),
                (
                    span.DisplayName,
                    span.GetTagItem("rpc.system.name"),
                    span.GetTagItem("error.type"),
                    span.GetTagItem("dbus.path"),
                    span.Status
                )
            )
        );
    }

    [Fact]
    public async Task DurationsAreRecordedAndCallersCannotInventSeries()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var points = new Inbox<string>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == "DBusGen")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<double>(
            (instrument, seconds, tags, _) =>
                points.Add($"{instrument.Name} {seconds > 0} {string.Join(' ', tags.ToArray().Skip(1).Select(tag => tag.Value))}")
        );
        listener.Start();

        await rig.Proxy.AddAsync(1, 2);
        await Expect.ErrorAsync(DBusErrors.UnknownMethod, rig.CallAsync(null, "Invented"));

        Assert.Equal(
            [
                $"rpc.client.call.duration True Invented org.example.Player {DBusErrors.UnknownMethod} {DBusErrors.UnknownMethod}",
                "rpc.client.call.duration True org.example.Player/Add org.example.Player",
                $"rpc.server.call.duration True _OTHER {DBusErrors.UnknownMethod} {DBusErrors.UnknownMethod}",
                "rpc.server.call.duration True org.example.Player/Add",
            ],
            (await points.TakeAsync(4)).Order(StringComparer.Ordinal)
        );
    }
}
