using System.Diagnostics.Tracing;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

/// <summary>What the runtime decides by itself shows as events, as <c>dotnet-trace</c> would get them.</summary>
[Collection(nameof(Alone))]
public sealed class DecisionTests : IDisposable
{
    private readonly Listener _listener = new();

    public void Dispose() => _listener.Dispose();

    [Fact]
    public async Task ATrialShowsWithTheLimitThatItFound()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        using MessageTap held = rig.Bus.Hold(message => message.Member == "Seek");

        Array.ForEach([.. Enumerable.Range(0, 200)], i => rig.Proxy.SeekAsync(i));

        await _listener.NextAsync($"CallsWait {Player.Name} 116");
        await _listener.NextAsync("Trial 116 13");
        await _listener.NextAsync("CallLimit found 128");
        Assert.Equal(116, held.Messages.Count);
    }

    [Fact]
    public async Task AGivenLimitNeedsNoTrial()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { MaxPendingCalls = 500 });
        using MessageTap held = rig.Bus.Hold(message => message.Sender == rig.Client.UniqueName);

        Array.ForEach([.. Enumerable.Range(0, 600)], i => rig.Proxy.SeekAsync(i));

        await _listener.NextAsync("CallLimit assumed 500");
        Assert.Equal([.. Enumerable.Repeat("Seek", 488), "GetNameOwner"], held.Messages.Select(message => message.Member));
    }

    [Fact]
    public async Task WideningAndNarrowingShow()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();

        DBusSubscription[] subscriptions = await Task.WhenAll(
            Enumerable.Range(0, 300).Select(i => new PlayerProxy(rig.Client, Player.Name, $"/p{i}").Signals.Seeked.SubscribeAsync(_ => { }))
        );
        Array.ForEach(subscriptions, subscription => subscription.Dispose());

        const string Wide = $"type='signal',sender='{Player.Name}',interface='{Player.Name}',member='Seeked'";
        await _listener.NextAsync($"RuleWidened {Wide} 256");
        await _listener.NextAsync($"RuleNarrowed {Wide} 7");
    }

    [Fact]
    public async Task RecoveryShows()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { Reconnect = new(), BusQueueBytes = 1 << 20 });
        await rig.Proxy.Properties.Lyrics.WatchAsync();
        await rig.Proxy.Signals.Seeked.SubscribeAsync();
        DBusConnection stranger = await rig.Bus.ConnectAsync();
        DBusMessage signal = DBusMessage.CreateSignal(Player.Path, Player.Name, "Seeked", 1L) with { Destination = rig.Client.UniqueName };

        rig.Player.Lyrics = "invalidated";
        await _listener.NextAsync($"Reload {Player.Name} {Player.Path} Reading the property Lyrics");
        stranger.Send(signal);
        await _listener.NextAsync($"OwnerCheck {Player.Name} {stranger.UniqueName}");
        using (rig.Bus.Hold(recipient: rig.Client))
        {
            Array.ForEach([1, 2, 3], _ => stranger.Send(signal.WithBody(new byte[300_000]) with { Member = "Bulk" }));
        }

        await _listener.NextAsync("Recheck backlog");
        await rig.Bus.RestartAsync();
        await rig.Clock.TurnUntilAsync(_listener.NextAsync("Reconnect 1"), TimeSpan.FromSeconds(1));
    }

    [Fact]
    public async Task MovingWorkBetweenThreadsShows()
    {
        var spread = new ContinuationSpread();
        Array.ForEach([true, true, true, .. new bool[12]], spread.Record);
        await _listener.NextAsync("Spreading on");
        await _listener.NextAsync("Spreading off");

        var batching = new ReadBatching();
        for (int read = 0; read <= 64; read++)
        {
            batching.OnMessage(isOfStream: true);
            batching.ShouldDelay(now: read);
        }

        batching.OnMessage(isOfStream: false);
        await _listener.NextAsync("Batching on");
        await _listener.NextAsync("Batching off");

        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Player.OnRun = (_, _) => Task.FromResult(new DBusDaemonProxy(rig.Service).Features[0]);
        await rig.Proxy.RunAsync("").Guarded();
        await _listener.NextAsync("ReaderReplaced 1");

        TaskCompletionSource release = Expect.Gate();
        var workers = new Workers("test");
        Array.ForEach(new bool[Environment.ProcessorCount + 3], _ => workers.Run(() => release.Task.Block()));
        await _listener.NextAsync($"WorkerAdded {Environment.ProcessorCount + 3} ");
        release.SetResult();
    }

    private sealed class Listener : EventListener
    {
        private readonly Inbox<string> _events = new();

        public Task<string> NextAsync(string wanted) => _events.NextAsync(text => text.StartsWith(wanted, StringComparison.Ordinal));

        protected override void OnEventSourceCreated(EventSource eventSource)
        {
            if (eventSource.Name == "DBusGen")
            {
                EnableEvents(eventSource, EventLevel.Informational);
            }
        }

        protected override void OnEventWritten(EventWrittenEventArgs eventData) =>
            _events.Add($"{eventData.EventName} {string.Join(' ', eventData.Payload!)}");
    }
}
