namespace DBusGen.Interop.Tests.Behaviour;

/// <summary>Plays the same scenes on each bus. What dbus-daemon does is the expected result.</summary>
public sealed class BehaviourTests
{
    [Theory]
    [InMemory, OnBroker]
    public Task TheBusesAgree(BusKind kind) => CompareAsync(BusKind.Daemon, kind, Scripts.Agreed);

    [Fact]
    public Task TheBusInMemoryFollowsTheDaemonWhereTheBrokerDoesNot() => CompareAsync(BusKind.Daemon, BusKind.Memory, Scripts.DaemonsOwn);

    [Fact]
    public Task TheBusInMemoryHasTheSystemBussLimits() =>
        CompareAsync(BusKind.DaemonWithSystemLimits, BusKind.MemoryWithSystemLimits, Scripts.AtSystemLimits);

    [Fact]
    public Task TheBusInMemoryFollowsTheDaemonThroughRandomScenes() =>
        CompareAsync(
            BusKind.Daemon,
            BusKind.Memory,
            Enumerable
                .Range(0, 25)
                .ToDictionary(seed => $"seed {seed}", Func<Scene, Task> (int seed) => scene => Scripts.RandomAsync(scene, seed))
        );

    private static async Task CompareAsync(BusKind reference, BusKind kind, Dictionary<string, Func<Scene, Task>> scripts)
    {
        List<string> differences = [];
        foreach ((string name, Func<Scene, Task> script) in scripts)
        {
            List<string> expected = await Scene.PlayAsync(reference, script);
            List<string> actual = await Scene.PlayAsync(kind, script);
            Assert.Contains(expected, line => line.Contains(" gets ", StringComparison.Ordinal));
            if (!expected.SequenceEqual(actual))
            {
                int same = expected.Zip(actual).TakeWhile(pair => pair.First == pair.Second).Count();
                string step = expected.Take(same).Last(line => line[0] != ' ');
                differences.AddRange([
                    $"In '{name}', after {step}",
                    "dbus-daemon:",
                    .. expected.Skip(same).Take(4),
                    $"{kind}:",
                    .. actual.Skip(same).Take(4),
                ]);
            }
        }

        Assert.True(differences.Count == 0, string.Join('\n', differences));
    }
}
