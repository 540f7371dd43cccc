using System.Collections.Concurrent;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

/// <summary>Exports whose code belongs to one thread, as a user interface's does.</summary>
public sealed class ContextTests
{
    [Fact]
    public async Task HandlersGettersAndSettersRunOnTheContextWhoeverCausesThem()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        using var window = new Window();
        var threads = new ConcurrentBag<int>();
        var meter = new Meter
        {
            OnRun = NoteAsync,
            OnGetSlow = NoteAsync,
            BeforeSetLevel = _ => NoteAsync(),
            AfterReadText = () => threads.Add(Environment.CurrentManagedThreadId),
        };
        rig.Service.ExportObjectManager("/");
        using DBusObjectView early = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        var added = new Inbox<MeterProxy>();
        early.Watch<MeterProxy>(added.Add);

        rig.Service.Export(Meter.Path, new MeterStub(meter), new() { SynchronizationContext = window });
        MeterProxy proxy = await added.NextAsync();
        await using DBusSubscription<string> texts = await proxy.Properties.Text.WatchAsync();
        meter.Text = "from another thread";
        await proxy.RunAsync().Guarded();
        await proxy.SetLevelAsync(2).Guarded();
        await proxy.Properties.Text.GetAsync().Guarded();
        await proxy.Properties.GetAllAsync().Guarded();
        using DBusObjectView late = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/").Guarded();

        Assert.Equal("from another thread", await texts.ReadAsync().Guarded());
        Assert.Equal(2, proxy.Level);
        Assert.Equal("first", late.GetProxy<PlayerProxy>(Player.Path)!.Title);
        Assert.Equal([window.ThreadId], threads.Distinct());

        async Task<int> NoteAsync()
        {
            threads.Add(Environment.CurrentManagedThreadId);
            await Task.Yield();
            threads.Add(Environment.CurrentManagedThreadId);
            return 1;
        }
    }

    [Fact]
    public async Task ABusyContextKeepsItsOrderAndHoldsUpNoOtherExport()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        using var window = new Window();
        var poked = new Inbox<int>();
        rig.Service.Export("/window", new PlayerStub(new Player { OnPoke = poked.Add }), new() { SynchronizationContext = window });
        TaskCompletionSource release = Expect.Gate();
        await window.OccupyAsync(release.Task);

        await Task.WhenAll(Enumerable.Range(0, 200).Select(new PlayerProxy(rig.Client, Player.Name, "/window").PokeAsync));
        Assert.Equal(3, await rig.Proxy.AddAsync(1, 2).Guarded());
        release.SetResult();

        Assert.Equal(Enumerable.Range(0, 200), await poked.TakeAsync(200));
    }

    [Fact]
    public async Task CallsAreAnsweredWhenTheContextTakesNoMoreWork()
    {
        var window = new Window();
        await using PlayerRig rig = await PlayerRig.StartAsync(export: new() { SynchronizationContext = window });

        window.Dispose();

        await Expect.ErrorAsync(DBusErrors.Failed, rig.Proxy.SeekAsync(1));
        await Expect.ErrorAsync(DBusErrors.Failed, rig.Proxy.Properties.GetAllAsync());
        Assert.Contains("takes no more work", (await rig.ServiceErrors.NextAsync()).Exception.Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ChangesThatAreRaisedTogetherGoOutAsOneSignal(bool hasContext)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        using var window = new Window();
        var meter = new Meter();
        rig.Service.Export(Meter.Path, new MeterStub(meter), new() { SynchronizationContext = hasContext ? window : null });
        await using var signals = await rig.Client.SubscribeAsync(new DBusMatchRule { Path = Meter.Path, Member = "PropertiesChanged" });

        meter.RaiseChangedTogether();
        meter.RaiseChangedTogether(nameof(Meter.Text), nameof(Meter.Extra), "NotOnTheBus");

        IReadOnlyList<Variant> body = (await signals.ReadAsync().Guarded()).ReadBody();
        Assert.Equal(["Extra", "Text"], body[1].Get<Dictionary<string, Variant>>().Keys.Order());
        Assert.Empty(body[2].Get<string[]>());
    }

    [Theory]
    [InlineData("resumes on the context")]
    [InlineData("resumes elsewhere")]
    [InlineData("blocks")]
    public async Task AReplyDoesNotOvertakeAChangeThatItsHandlerMadeOnAnotherThread(string handler)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        using var window = new Window();
        meters.Export.Dispose();
        meters.Rig.Service.Export(Meter.Path, new MeterStub(meters.Meter), new() { SynchronizationContext = window });
        await meters.TakeSentAsync();
        await using DBusSubscription<DBusMessage> wire = meters.Rig.Client.ReceiveAll();
        int count = 0;
        meters.Meter.OnRun = async () =>
        {
            Task change = Task.Run(() => meters.Meter.Text = $"{++count}");
            (handler == "blocks" ? change : Task.CompletedTask).Block();
            await change.ConfigureAwait(handler == "resumes on the context");
        };

        for (int i = 1; i <= 300; i++)
        {
            await meters.Proxy.RunAsync().Guarded();
            Assert.Equal($$"""{"Text": <"{{i}}">}""", $"{(await wire.ReadAsync().Guarded()).ReadBody().ElementAtOrDefault(1)}");
            Assert.Equal(DBusMessageType.MethodReturn, (await wire.ReadAsync().Guarded()).Type);
        }
    }

    [Fact]
    public async Task ABusyContextHoldsUpNoOtherExportAndInvalidatesNothing()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        using var window = new Window();
        meters.Export.Dispose();
        meters.Rig.Service.Export(Meter.Path, new MeterStub(meters.Meter), new() { SynchronizationContext = window });
        await meters.TakeSentAsync();
        TaskCompletionSource release = Expect.Gate();
        await window.OccupyAsync(release.Task);

        meters.Meter.Text = "changed";
        meters.Rig.Player.RaiseStopped();
        List<string> whileBusy = await meters.TakeSentAsync();
        release.SetResult();

        Assert.Equal(["Stopped"], whileBusy);
        Assert.Equal("""{"Text": <"changed">} []""", await meters.NextSentAsync());
    }

    [Fact]
    public async Task AMethodOnAContextThatBringsOnDisposalStillAnswers()
    {
        using var window = new Window();
        await using PlayerRig rig = await PlayerRig.StartAsync(export: new() { SynchronizationContext = window });
        rig.Player.OnRun = (argument, context) =>
        {
            _ = rig.Service.DisposeAsync().AsTask();
            return Task.FromResult(argument);
        };

        Assert.Equal("goodbye", await rig.Proxy.RunAsync("goodbye").Guarded());
        Assert.Null(await rig.Service.Closed.Guarded());
    }

    private sealed class Window : SynchronizationContext, IDisposable
    {
        private readonly BlockingCollection<Action> _work = [];
        private readonly Thread _thread;

        public Window()
        {
            _thread = new Thread(Run) { IsBackground = true };
            _thread.Start();
        }

        public int ThreadId => _thread.ManagedThreadId;

        public override void Post(SendOrPostCallback d, object? state) => _work.Add(() => d(state));

        /// <summary>Blocks its thread, and completes once that is so. Before then, earlier work could still take in a change.</summary>
        public Task OccupyAsync(Task release)
        {
            TaskCompletionSource occupied = Expect.Gate();
            _work.Add(() =>
            {
                occupied.SetResult();
                release.Block();
            });
            return occupied.Task.Guarded();
        }

        public void Dispose()
        {
            _work.CompleteAdding();
            _thread.Join();
            _work.Dispose();
        }

        private void Run()
        {
            SetSynchronizationContext(this);
            foreach (Action work in _work.GetConsumingEnumerable())
            {
                work();
            }
        }
    }
}
