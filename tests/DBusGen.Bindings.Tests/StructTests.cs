namespace DBusGen.Bindings.Tests;

public sealed class StructTests : PairTest
{
    [DBusInterface("org.example.Structs")]
    internal interface IStructs
    {
        Pair<Point, Pair<string, Point[]>> Echo(Pair<Point, Pair<string, Point[]>> value) => value;
    }

    [Fact]
    public void APositionalRecordIsItsParametersInOrder() =>
        AssertConverts(Variant.CreateStruct(1, 2), new Point(1, 2), value => value.ToVariant(), variant => variant.ToPoint());

    [Fact]
    public void BaseMembersComeFirstAndIgnoredOrComputedOnesNotAtAll()
    {
        Variant variant = new Employee("Ada")
        {
            Id = 7,
            Desk = new Point(1, 2),
            Secret = "kept here",
        }.ToVariant();

        Assert.Equal(Variant.CreateStruct("Ada", 7u, Variant.CreateStruct(1, 2)), variant);
        Assert.Equal(new Employee("Ada") { Id = 7, Desk = new Point(1, 2) }, variant.ToEmployee());
    }

    [Fact]
    public void FieldsAndPropertiesKeepTheirDeclaredOrder() =>
        AssertConverts(
            Variant.CreateStruct((byte)1, "two", 3L),
            new Mixed
            {
                First = 1,
                Second = "two",
                Third = 3,
            },
            value => value.ToVariant(),
            variant => variant.ToMixed()
        );

    [Fact]
    public void AConstructorTakesMembersByNameInAnyOrder()
    {
        Variant variant = new Interval(high: 9, low: 1).ToVariant();

        Assert.Equal(Variant.CreateStruct(1, 9), variant);
        Assert.Equal((1, 9), (variant.ToInterval().Low, variant.ToInterval().High));
    }

    [Fact]
    public void GenericStructsNest()
    {
        var echoed = Serve<StructsProxy>(new StructsStub(new Target())).Echo(new(new Point(1, 2), new("path", [new Point(3, 4)])));

        Assert.Equal((new Point(1, 2), "path", new Point(3, 4)), (echoed.First, echoed.Second.First, Assert.Single(echoed.Second.Second)));
    }

    [Fact]
    public void AVariantOfAnotherTypeIsRefusedWithBothSignatures()
    {
        string message = Assert.Throws<InvalidCastException>(() => Variant.CreateStruct(1, "two").ToPoint()).Message;

        Assert.Contains("(is)", message, StringComparison.Ordinal);
        Assert.Contains("(ii)", message, StringComparison.Ordinal);
    }

    private static void AssertConverts<T>(Variant variant, T value, Func<T, Variant> to, Func<Variant, T> from)
    {
        Assert.Equal(variant, to(value));
        Assert.Equal(value, from(variant));
    }

    [DBusStruct]
    internal readonly record struct Point(int X, int Y);

    [DBusStruct]
    internal sealed record Pair<TFirst, TSecond>(TFirst First, TSecond Second);

    internal record Person(string Name);

    [DBusStruct]
    [DBusSignature("(su(ii))")]
    internal sealed record Employee(string Name) : Person(Name)
    {
        public required uint Id { get; init; }

        [DBusIgnore]
        public string? Secret { get; set; }

        public string Badge => $"{Name} {Id}";

        public Point Desk { get; set; }
    }

    [DBusStruct]
    internal struct Mixed
    {
        public byte First;

        public string Second { get; set; }

        public long Third;
    }

    [DBusStruct]
    internal sealed class Interval(int high, int low)
    {
        public int Low => low;

        public int High { get; } = high;
    }

    private sealed class Target : IStructs;
}
