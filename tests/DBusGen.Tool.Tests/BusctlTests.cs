using System.Text.Json.Nodes;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Tests;

/// <summary>People's <c>jq</c> scripts must find in our JSON what they find in busctl's.</summary>
public sealed class BusctlTests : IDisposable
{
    private const int Rounds = 300;

    private static readonly string[] Texts = ["", "plain", "\"\\/", "\e\n\t\u007f\u202e", "größe 😀", "type"];

    private readonly EchoService _service = new();
    private readonly Random _random = new(1);

    public void Dispose() => _service.Dispose();

    [Fact]
    public async Task RandomValuesHaveTheSameShapeAndAreAcceptedBack()
    {
        await _service.StartAsync(null);
        Variant[] values =
        [
            ulong.MaxValue,
            long.MinValue,
            long.MaxValue,
            double.MaxValue,
            .. Enumerable.Range(0, Rounds).Select(_ => Create(CreateType(3), 3)),
        ];
        foreach ((int index, Variant value) in values.Index())
        {
            _service.Values[$"P{index}"] = value;
        }

        string[] theirs = await BusctlAsync("get-property", ["a.B", .. values.Select((_, index) => $"P{index}")]);

        Assert.Equal(values.Length, theirs.Length);
        foreach ((int index, Variant value) in values.Index())
        {
            AssertSame(theirs[index], (await _service.RunAsync("get", $"a.B.P{index}", "--json")).Expect(0).Output);
            Assert.Equal(Variant.CreateVariant(value), ValueParser.Parse(theirs[index], "v"));
        }
    }

    [Fact]
    public async Task ResultsHaveTheSameShape()
    {
        await _service.StartAsync(null);

        string[] theirs = await BusctlAsync("call", "a.B", "Echo", "tvdd", "18446744073709551615", "v", "s", "x", "nan", "inf");
        ToolRun ours = await _service.RunAsync(
            "call",
            "a.B.Echo",
            "--json",
            "--signature",
            "tvdd",
            "18446744073709551615",
            """{"type":"v","data":"x"}""",
            "NaN",
            "Infinity"
        );

        AssertSame(theirs.Single(), ours.Expect(0).Output);
    }

    private static void AssertSame(string theirs, string ours) =>
        Assert.Equal(Normalize(JsonNode.Parse(theirs)), Normalize(JsonNode.Parse(ours)));

    /// <summary>busctl writes a double with 22 digits. A whole number must keep every digit.</summary>
    private static string Normalize(JsonNode? node) =>
        node switch
        {
            JsonObject members => $"{{{string.Join(',', members.Select(member => $"{member.Key}:{Normalize(member.Value)}"))}}}",
            JsonArray items => $"[{string.Join(',', items.Select(Normalize))}]",
            JsonValue value when value.TryGetValue(out string? text) => $"'{text}'",
            JsonValue value when value.ToJsonString().Contains('.') => $"{value.GetValue<double>()}",
            _ => node?.ToJsonString() ?? "null",
        };

    private async Task<string[]> BusctlAsync(string command, params string[] rest) =>
        (
            await ChildProgram.RunAsync(
                null,
                "busctl",
                [$"--address={_service.Bus.Address}", "--json=short", command, EchoService.Name, EchoService.Path, .. rest]
            )
        )
            .TrimEnd()
            .Split('\n');

    /// <summary>Keys are text, since busctl has no JSON for others.</summary>
    private string CreateType(int depth) =>
        (depth == 0 ? 0 : _random.Next(6)) switch
        {
            1 => $"a{CreateType(depth - 1)}",
            2 => $"a{{{Pick('s', 'o')}{CreateType(depth - 1)}}}",
            3 => $"({CreateType(depth - 1)}{CreateType(depth - 1)})",
            4 => "v",
            _ => $"{Pick([.. "ybnqiuxtdsog"])}",
        };

    private Variant Create(string type, int depth)
    {
        IEnumerable<int> few = Enumerable.Range(0, _random.Next(4));
        long bits = Pick(0, -1, long.MinValue, long.MaxValue, _random.NextInt64(long.MinValue, long.MaxValue));
        return type switch
        {
            "y" => (Variant)(byte)bits,
            "b" => (Variant)(bits < 0),
            "n" => (Variant)(short)bits,
            "q" => (Variant)(ushort)bits,
            "i" => (Variant)(int)bits,
            "u" => (Variant)(uint)bits,
            "x" => (Variant)bits,
            "t" => (Variant)(ulong)bits,
            "d" => (Variant)((_random.NextDouble() - 0.5) * Math.Pow(10, _random.Next(-20, 20))),
            "s" => (Variant)Pick(Texts),
            "o" => (Variant)new ObjectPath($"/p{_random.Next()}"),
            "g" => (Variant)new Signature(CreateType(1)),
            "v" => Variant.CreateVariant(Create(CreateType(Math.Max(depth - 1, 0)), depth - 1)),
            ['a', '{', char key, .. var value, '}'] => Variant.CreateDictionaryOf(
                $"{key}",
                value,
                few.Select(_ => Create($"{key}", 0)).Distinct().Select(item => KeyValuePair.Create(item, Create(value, depth - 1)))
            ),
            ['a', .. var element] => Variant.CreateArrayOf(element, few.Select(_ => Create(element, depth - 1))),
            _ => Variant.CreateStruct([.. Containers.Split(type[1..^1]).Select(field => Create(field, depth - 1))]),
        };
    }

    private T Pick<T>(params T[] items) => items[_random.Next(items.Length)];
}
