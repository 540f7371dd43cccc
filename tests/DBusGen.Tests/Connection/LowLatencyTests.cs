using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

[Collection(nameof(Alone))]
public sealed class LowLatencyTests
{
    private static readonly DBusConnectionOptions LowLatency = new() { LowLatency = true };

    [Fact]
    public async Task TheReadersGoToSleepAfterTheLastCallAndWakeForTheNext()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(LowLatency, LowLatency, needsDaemon: true);

        for (int i = 0; i < 3; i++)
        {
            Assert.Equal(i + 1, await rig.Proxy.AddAsync(i, 1).Guarded());
            await Eventually.HoldsAsync(() =>
            {
                char[] states = FindReaderStates();
                return Task.FromResult(
                    states.Length >= 2 && Array.TrueForAll(states, state => state == 'S')
                        ? null
                        : $"The readers' states are {new string(states)}."
                );
            });
        }
    }

    [Fact]
    public async Task CallbacksMayStillBlockAndKeepTheirOrder()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(LowLatency, LowLatency);
        var echoes = new Inbox<string>();
        await rig.Proxy.Signals.Seeked.SubscribeAsync(position => echoes.Add(rig.Proxy.Echo($"{position}")));

        for (int i = 0; i < 200; i++)
        {
            rig.Player.RaiseSeeked(i);
        }

        Assert.Equal(Enumerable.Range(0, 200).Select(i => $"{i}"), await echoes.TakeAsync(200));
    }

    [Fact]
    public async Task AConnectionThatIsDisposedJustAfterAMessageEndsCleanlyAndItsPeerNotices()
    {
        for (int i = 0; i < 50; i++)
        {
            (DBusConnection client, DBusConnection service) = DBusConnection.CreatePair(LowLatency, LowLatency);
            service.Export(Player.Path, new PlayerStub(new Player()));
            new PlayerProxy(client, null, Player.Path).Echo("last");

            client.Dispose();

            Assert.Null(await client.Closed.Guarded());
            Assert.NotNull(await service.Closed.Guarded());
            service.Dispose();
        }
    }

    /// <summary>A thread that sleeps has the state S, and one that spins has R even while it yields.</summary>
    private static char[] FindReaderStates()
    {
        const string Marker = "(DBusGen reader) ";
        List<char> states = [];
        foreach (string thread in Directory.GetDirectories("/proc/self/task"))
        {
            try
            {
                if (File.ReadAllText(Path.Join(thread, "stat")).Split(Marker) is [_, [var state, ..]])
                {
                    states.Add(state);
                }
            }
            catch (IOException)
            {
                // The thread has ended.
            }
        }

        return [.. states];
    }
}
