namespace DBusGen.Tests.Client;

public sealed class KnownValuesTests
{
    [Fact]
    public void ObjectsThatShareATableEachKeepTheirOwnNamesAndValues()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            Dictionary<string, int> shared = [];
            KnownValues[] objects = [new(shared), new(shared), new(shared)];
            Dictionary<string, long>[] expected =
            [
                [],
                [],
                [],
            ];
            for (long time = 1; time <= 40; time++)
            {
                // Mostly the next name in a common order, as real objects have it.
                int chosen = random.Next(objects.Length);
                string name = $"P{(random.Next(4) == 0 ? random.Next(12) : expected[chosen].Count)}";

                objects[chosen].FindOrAdd(name).AskedAt = time;
                expected[chosen][name] = time;

                for (int i = 0; i < objects.Length; i++)
                {
                    AssertHolds(expected[i], ref objects[i]);
                }
            }
        }
    }

    [Fact]
    public void ObjectsThatListTheSameNamesNeedOneTable()
    {
        Dictionary<string, int> shared = [];
        var shorter = new KnownValues(shared);
        var longer = new KnownValues(shared);

        shorter.FindOrAdd("A");
        longer.FindOrAdd("A");
        longer.FindOrAdd("B");

        Assert.Equal(["A", "B"], shared.Keys);
        Assert.Equal(["A"], shorter.CopyNames());
    }

    private static void AssertHolds(Dictionary<string, long> expected, ref KnownValues actual)
    {
        Assert.Equal(expected.Keys, actual.CopyNames());
        Assert.Equal(expected.Values, actual.All.ToArray().Select(value => value.AskedAt));
        for (int number = 0; number < 20; number++)
        {
            Assert.Equal(expected.ContainsKey($"P{number}"), actual.Contains($"P{number}"));
            Assert.Equal(expected.GetValueOrDefault($"P{number}"), actual.Find($"P{number}").AskedAt);
        }
    }
}
