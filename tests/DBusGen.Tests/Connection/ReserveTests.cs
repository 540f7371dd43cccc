using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

/// <summary>Who gets the last slots of a system bus.</summary>
public sealed class ReserveTests
{
    private const string Other = "org.example.Other";

    private static readonly DBusCallContext NoTimeout = new() { Timeout = Timeout.InfiniteTimeSpan };
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Theory]
    [InlineData(117, null)]
    [InlineData(128, null)]
    [InlineData(128, 128)]
    public async Task CallsThatWaitForEachOtherCanHaveEverySlot(int count, int? givenLimit)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { MaxPendingCalls = givenLimit }, systemLimits: true);
        var allArrived = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        int arrived = 0;
        rig.Player.OnRun = (_, _) =>
        {
            if (++arrived == count)
            {
                allArrived.SetResult("go");
            }

            return allArrived.Task;
        };

        Task<string[]> calls = Task.WhenAll(Enumerable.Range(0, count).Select(_ => rig.Proxy.RunAsync("", NoTimeout)));
        await rig.Clock.TurnUntilAsync(calls, Second / 4);

        Assert.Equal(Enumerable.Repeat("go", count), await calls);
    }

    [Fact]
    public async Task OneCancelledLongPollDoesNotHoldUpTheCallThatEndsTheOthers()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        var released = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        rig.Player.OnRun = (argument, _) =>
            argument == "poll" || released.TrySetResult("go") ? released.Task : throw new InvalidOperationException();
        using var cancellation = new CancellationTokenSource();
        Task cancelled = rig.Proxy.RunAsync("poll", cancellation.Token);
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled);

        Task<string[]> polls = Task.WhenAll(Enumerable.Range(0, 118).Select(_ => rig.Proxy.RunAsync("poll", NoTimeout)));
        await rig.Clock.TurnUntilAsync(rig.Proxy.RunAsync("release", NoTimeout), Second / 4);

        Assert.Equal(Enumerable.Repeat("go", 118), await polls.Guarded());
    }

    [Fact]
    public async Task ReloadsThatHangLeaveTheReserve()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "GetAll");
        foreach (string name in (string[])["org.example.A", "org.example.B", "org.example.C", "org.example.D"])
        {
            await rig.ServeAsync(name, new Player());
            await Task.WhenAll(
                Enumerable.Range(0, 40).Select(_ => new PlayerProxy(rig.Client, name, Player.Path).Properties.WatchAllAsync())
            );
        }

        for (int turn = 0; turn < 10; turn++)
        {
            await rig.SyncAsync();
            rig.Clock.Advance(Second);
            Assert.Equal(3, await rig.Proxy.AddAsync(1, 2).Guarded());
        }

        Assert.Equal(116, lost.Messages.Count);
    }

    [Theory]
    [InlineData(128, false)]
    [InlineData(129, true)]
    public async Task CallsThatAreNeverAnsweredLeaveTheReserve(int count, bool answersPings)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        await rig.ServeAsync(Other, new Player());
        using MessageTap lost = rig.Bus.Drop(message => message.Destination == Player.Name && (!answersPings || message.Member == "Run"));
        Array.ForEach([.. Enumerable.Range(0, count)], _ => rig.Proxy.RunAsync("", NoTimeout));

        for (int turn = 0; turn < 10; turn++)
        {
            await rig.SyncAsync();
            rig.Clock.Advance(Second);
            Assert.Equal(3, await new PlayerProxy(rig.Client, Other, Player.Path).AddAsync(1, 2).Guarded());
        }

        Assert.Equal(116, lost.Messages.Count(message => message.Member == "Run"));
        Assert.InRange(lost.Messages.Count(message => message.Member == "Ping"), 0, 1);
    }
}
