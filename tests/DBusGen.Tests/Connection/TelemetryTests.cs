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
        Activity client = await clients.NextAsync();
        Activity server = await servers.NextAsync();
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
    public async Task ASamplerSeesTheAttributesAndAnUnknownMethodKeepsItsName()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var sampled = new Inbox<Dictionary<string, object?>>();
        var stopped = new Inbox<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "DBusGen",
            Sample = (ref span) =>
            {
                sampled.Add(new(span.Tags ?? []));
                return ActivitySamplingResult.AllData;
            },
            ActivityStopped = stopped.Add,
        };
        ActivitySource.AddActivityListener(listener);

        await Expect.ErrorAsync(DBusErrors.UnknownMethod, rig.CallAsync(Player.Name, "Invented"));

        Dictionary<string, object?> client = await sampled.NextAsync();
        Dictionary<string, object?> server = await sampled.NextAsync();
        Assert.Equal(
            ["dbus", "org.example.Player/Invented", Player.Name],
            [client["rpc.system.name"], client["rpc.method"], client["server.address"]]
        );
        Assert.Equal(["_OTHER", "org.example.Player/Invented"], [server["rpc.method"], server["rpc.method_original"]]);
        Assert.DoesNotContain("rpc.method_original", client.Keys);
        Assert.All(await stopped.TakeAsync(2), span =>
        {
            Assert.Equal(DBusErrors.UnknownMethod, span.GetTagItem("rpc.status_code"));
            Assert.Equal(DBusErrors.UnknownMethod, span.GetTagItem("rpc.response.status_code"));
        });
    }

    [Fact]
    public async Task DurationsAreRecordedAndCallersCannotInventSeries()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var points = new Inbox<string>();

        // On .NET 8, a listener without this callback goes on listening after its disposal.
        using var listener = new MeterListener { MeasurementsCompleted = (_, _) => { } };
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

        // As error.type, and under both names of the status.
        string errors = string.Join(' ', Enumerable.Repeat(DBusErrors.UnknownMethod, 3));
        Assert.Equal(
            [
                $"rpc.client.call.duration True Invented org.example.Player {errors}",
                "rpc.client.call.duration True org.example.Player/Add org.example.Player",
                $"rpc.server.call.duration True _OTHER {errors}",
                "rpc.server.call.duration True org.example.Player/Add",
            ],
            (await points.TakeAsync(4)).Order(StringComparer.Ordinal)
        );
    }
}
