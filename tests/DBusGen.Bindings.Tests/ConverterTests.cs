namespace DBusGen.Bindings.Tests;

public sealed class ConverterTests : PairTest
{
    private const string Name = "org.example.Clock";

    private readonly ClockProxy _proxy;

    public ConverterTests() => _proxy = Serve<ClockProxy>(new ClockStub(new Target()));

    [DBusInterface(Name)]
    [DBusConverter(typeof(Microseconds))]
    internal interface IClock
    {
        TimeSpan Uptime => TimeSpan.FromSeconds(2);

        [DBusSignature("a{xax}")]
        DateTimeOffset First(Dictionary<TimeSpan, DateTimeOffset[]> alarms) => alarms.Single().Value[0] + alarms.Single().Key;

        TimeSpan Refine([DBusConverter(typeof(Seconds))] TimeSpan time) => time;

        [DBusConverter(typeof(Absent))]
        (int?, string?) Maybe(int? number, string? text) => (number + 1, text?.ToUpperInvariant());
    }

    [Fact]
    public async Task AConverterAppliesInsideCollections()
    {
        Variant alarms = Variant.CreateDictionaryOf("x", "ax", KeyValuePair.Create<Variant, Variant>(5L, Variant.CreateArray(1_000_000L)));

        Assert.Equal([1_000_005L], await CallRawAsync(Name, "First", alarms));
        Assert.Equal(DateTimeOffset.UnixEpoch.AddHours(1), _proxy.First(new() { [TimeSpan.FromHours(1)] = [DateTimeOffset.UnixEpoch] }));
        Assert.Equal(TimeSpan.FromSeconds(2), await _proxy.Properties.Uptime.GetAsync());
    }

    [Fact]
    public async Task TheNearestConverterWins() => Assert.Equal([3_000_000L], await CallRawAsync(Name, "Refine", 3u));

    [Fact]
    public async Task AConverterCanGiveNullAWireValue()
    {
        Assert.Equal((null, null), _proxy.Maybe(null, null));
        Assert.Equal((2, "A"), _proxy.Maybe(1, "a"));
        Assert.Equal([-1, ""], await CallRawAsync(Name, "Maybe", -1, ""));
    }

    [Fact]
    public void ATypeCanNameItsOwnConverter()
    {
        Assert.Equal(Variant.CreateStruct("#0000ff", 60u), new Light(new Colour(255), TimeSpan.FromMinutes(1)).ToVariant());
        Assert.Equal(new Colour(16), ((Variant)"#000010").ToColour());
    }

    [DBusConverter(typeof(ColourAsText))]
    internal readonly record struct Colour(int Rgb);

    [DBusStruct]
    internal sealed record Light(Colour Colour, [DBusConverter(typeof(Seconds))] TimeSpan Fade);

    internal sealed class ColourAsText : IDBusConverter<Colour, string>
    {
        public static string ToWire(Colour value) => $"#{value.Rgb:x6}";

        public static Colour FromWire(string value) => new(Convert.ToInt32(value[1..], 16));
    }

    internal sealed class Seconds : IDBusConverter<TimeSpan, uint>
    {
        public static uint ToWire(TimeSpan value) => (uint)value.TotalSeconds;

        public static TimeSpan FromWire(uint value) => TimeSpan.FromSeconds(value);
    }

    internal sealed class Microseconds : IDBusConverter<TimeSpan, long>, IDBusConverter<DateTimeOffset, long>
    {
        public static long ToWire(TimeSpan value) => (long)value.TotalMicroseconds;

        public static long ToWire(DateTimeOffset value) => ToWire(value - DateTimeOffset.UnixEpoch);

        public static TimeSpan FromWire(long value) => TimeSpan.FromMicroseconds(value);

        static DateTimeOffset IDBusConverter<DateTimeOffset, long>.FromWire(long value) => DateTimeOffset.UnixEpoch + FromWire(value);
    }

    internal sealed class Absent : IDBusConverter<int?, int>, IDBusConverter<string?, string>
    {
        public static int ToWire(int? value) => value ?? -1;

        public static string ToWire(string? value) => value ?? "";

        public static int? FromWire(int value) => value < 0 ? null : value;

        public static string? FromWire(string value) => value.Length == 0 ? null : value;
    }

    private sealed class Target : IClock;
}
