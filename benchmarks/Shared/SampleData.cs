namespace Benchmarks;

/// <summary>What the services send, in whichever library's path and variant types the project names.</summary>
internal static class SampleData
{
    public static readonly int UnitCount = 500 * Sizes.Scale;
    public static readonly int ObjectCount = 100 * Sizes.Scale;

    public static Unit[] CreateUnits() =>
        [
            .. Enumerable
                .Range(0, UnitCount)
                .Select(i => new Unit(
                    $"unit{i}.service",
                    "An example service",
                    "loaded",
                    "active",
                    "running",
                    "",
                    $"/org/example/unit/unit{i}_2eservice",
                    (uint)i,
                    "",
                    "/"
                )),
        ];

    /// <summary>Three interfaces an object, each with twelve properties that are in turn text, a number, a flag and a list.</summary>
    public static Dictionary<ObjectPath, Dictionary<string, Dictionary<string, T>>> CreateObjects<T>(
        Func<string, T> text,
        Func<uint, T> number,
        Func<bool, T> flag,
        Func<string[], T> list
    )
    {
        return Enumerable.Range(0, ObjectCount).ToDictionary(i => new ObjectPath($"/org/example/device{i}"), _ => Interfaces());

        Dictionary<string, Dictionary<string, T>> Interfaces() =>
            Enumerable.Range(0, 3).ToDictionary(i => $"org.example.Device{i}", _ => Properties());

        Dictionary<string, T> Properties() => Enumerable.Range(0, 12).ToDictionary(i => $"Property{i}", Value);

        T Value(int i) =>
            (i % 4) switch
            {
                0 => text("some text value"),
                1 => number((uint)i),
                2 => flag(true),
                _ => list(["first", "second"]),
            };
    }
}
