using DBusGen.Fuzz;

namespace DBusGen.Tests;

/// <summary>A quick, repeatable cousin of scripts/fuzz.</summary>
public sealed class MutationTests
{
    [Theory]
    [InlineData("message", 20_000)]
    [InlineData("signature", 10_000)]
    [InlineData("address", 10_000)]
    [InlineData("match", 10_000)]
    [InlineData("auth", 3000)]
    [InlineData("xml", 2000)]
    [InlineData("argument", 10_000)]
    [InlineData("bus", 3000)]
    public void MutatedInputIsRefusedOrSurvives(string name, int runs)
    {
        FuzzTarget target = FuzzTarget.All[name];
        var random = new Random(Seed: 20_261_220);
        for (int run = 0; run < runs; run++)
        {
            byte[] input = Mutate(target.Seeds[run % target.Seeds.Count], random);
            if (Record.Exception(() => target.Run(input)) is { } failure)
            {
                Assert.Fail($"Input {Convert.ToHexString(input)}: {failure}");
            }
        }
    }

    private static byte[] Mutate(byte[] seed, Random random)
    {
        List<byte> bytes = [.. seed];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count),
                from = random.Next(seed.Length);
            switch (random.Next(5))
            {
                case 0:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                case 1:
                    bytes[at] = seed[from];
                    break;
                case 2:
                    bytes[at] = (byte)(random.Next(2) == 0 ? random.Next(10) : random.Next(256));
                    break;
                case 3:
                    bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(1, 9)));
                    break;
                default:
                    bytes.InsertRange(at, seed.Skip(from).Take(random.Next(1, 33)));
                    break;
            }
        }

        return [.. bytes];
    }
}
