using System.ComponentModel;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

/// <summary>What must go on, and what must end, in a program that runs for months.</summary>
public sealed class LifetimeTests
{
    [Fact]
    public async Task AProxysEventOutlastsABurstThatFillsItsQueue()
    {
        const long Last = 200_000;
        await using PlayerRig rig = await PlayerRig.StartAsync();
        TaskCompletionSource release = Expect.Gate();
        var positions = new Inbox<long>();
        rig.Proxy.Seeked += position =>
        {
            release.Task.Block();
            positions.Add(position);
        };
        await rig.SyncAsync();

        for (long position = 0; position < Last; position++)
        {
            rig.Player.RaiseSeeked(position);
        }

        await rig.SyncAsync();
        Assert.Contains("is dropping items", (await rig.ClientErrors.NextAsync()).Description);
        release.SetResult();
        rig.Player.RaiseSeeked(Last);

        await positions.NextAsync(position => position == Last);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AnExportEndsQuietlyWhenItsPeerHasLeft(bool leavesFirst)
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        var lamp = new Lamp();
        if (!leavesFirst)
        {
            peer.Connection.Export("/before", new LampStub(lamp));
        }

        peer.HangUp();
        await peer.Connection.Closed.Guarded();
        peer.Connection.Export("/after", new LampStub(lamp));
        lamp.Flash();

        await Eventually.HoldsAsync(() => Task.FromResult(lamp.HasListeners ? "The object still refers to the connection." : null));
        Assert.Equal(0, peer.Errors.Count);
    }

    [Fact]
    public async Task AHandlersTokenStillWorksAfterUnexport()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        CancellationToken token = default;
        rig.Player.OnRun = (argument, context) =>
        {
            token = context.CancellationToken;
            return Task.FromResult(argument);
        };
        await rig.Proxy.RunAsync("").Guarded();

        rig.Export.Dispose();
        await rig.Service.DisposeAsync();

        Assert.True(token.WaitHandle.WaitOne(Guard.Limit));
    }

    [Fact]
    public async Task AnEventAccessorMayWaitForAThreadThatUsesTheStub()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var lamp = new Lamp();
        var stub = new LampStub(lamp);
        var others = new Inbox<DBusRegistration>();
        lamp.InAccessor = () =>
        {
            lamp.InAccessor = null;
            ScriptedPeer
                .OnOwnThread(() => rig.Service.Export("/second", stub))
                .ContinueWith(export => others.Add(export.Result), TaskScheduler.Default)
                .Block();
        };

        DBusRegistration first = rig.Service.Export("/first", stub);

        first.Dispose();
        Assert.True(lamp.HasListeners);
        (await others.NextAsync()).Dispose();
        Assert.False(lamp.HasListeners);
    }

    [Fact]
    public async Task AHungServiceDoesNotKeepTheConnectionReconnecting()
    {
        var options = new DBusConnectionOptions
        {
            CallTimeout = Timeout.InfiniteTimeSpan,
            Reconnect = new() { InitialDelay = TimeSpan.FromMilliseconds(5) },
        };
        await using PlayerRig rig = await PlayerRig.StartAsync(client: options);
        await rig.Proxy.CachePropertiesAsync();
        var states = new Inbox<DBusConnectionState>();
        rig.Client.StateChanged += (_, state) => states.Add(state);
        TaskCompletionSource release = Expect.Gate();
        rig.Player.OnReadTitle = release.Task.Block;

        rig.Client.Link.Lose(new IOException());

        Assert.Equal([DBusConnectionState.Reconnecting, DBusConnectionState.Connected], await states.TakeAsync(2));
        release.SetResult();
    }

    private sealed class Lamp : ILamp, INotifyPropertyChanged
    {
        private Action? _flashed;

        public event PropertyChangedEventHandler? PropertyChanged;

        public event Action Flashed
        {
            add
            {
                InAccessor?.Invoke();
                _flashed += value;
            }
            remove => _flashed -= value;
        }

        public int Flashes { get; private set; }

        public Action? InAccessor { get; set; }

        public bool HasListeners => _flashed is not null || PropertyChanged is not null;

        public void Flash()
        {
            Flashes++;
            _flashed?.Invoke();
            PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(nameof(Flashes)));
        }
    }
}

[DBusInterface("org.example.Lamp")]
internal interface ILamp
{
    event Action Flashed;

    int Flashes { get; }
}
