namespace DBusGen.Bindings.Tests;

public sealed class EnumTests : PairTest
{
    private const string Name = "org.example.Enums";

    private readonly EnumsProxy _proxy;

    public EnumTests() => _proxy = Serve<EnumsProxy>(new EnumsStub(new Target()));

    [Flags]
    [DBusEnum]
    internal enum Rights : ulong
    {
        Read = 1,
        Top = 1ul << 63,
    }

    internal enum Level : byte
    {
        Low,
    }

    [DBusEnum(ByName = true)]
    internal enum Loop
    {
        None,

        [DBusMember("one-track")]
        Track,
        Song = Track,
    }

    [DBusInterface(Name)]
    internal interface IEnums
    {
        [DBusSignature("ta{yas}")]
        (Rights, Dictionary<Level, Loop[]>) Echo(Rights rights, Dictionary<Level, Loop[]> loops) => (rights, loops);

        Loop Repeat(Loop mode) => mode;
    }

    [Fact]
    public void AnUnknownValueSurvivesAsItsInteger()
    {
        var (rights, loops) = _proxy.Echo(Rights.Top | (Rights)6, new() { [(Level)200] = [Loop.Track, Loop.None] });

        Assert.Equal(Rights.Top | (Rights)6, rights);
        Assert.Equal([Loop.Track, Loop.None], loops[(Level)200]);
    }

    [Theory]
    [InlineData("None", "None")]
    [InlineData("one-track", "one-track")]
    [InlineData("Song", "one-track")]
    public async Task EveryNameIsReadAndTheFirstOfAValueIsWritten(string sent, string received) =>
        Assert.Equal([received], await CallRawAsync(Name, "Repeat", sent));

    [Fact]
    public async Task AnUnknownNameIsInvalidArgsAndNamed()
    {
        DBusException error = await Assert.ThrowsAsync<DBusException>(() => CallRawAsync(Name, "Repeat", "Track"));

        Assert.Equal(DBusErrors.InvalidArgs, error.ErrorName);
        Assert.Matches("Track.*Loop", error.Message);
    }

    [Fact]
    public void AValueWithoutANameIsRefusedWithItsArgument()
    {
        ArgumentException error = Assert.ThrowsAny<ArgumentException>(() => _proxy.Repeat((Loop)42));

        Assert.Equal("mode", error.ParamName);
        Assert.Contains("42", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void MarkedEnumsConvertToAndFromVariants()
    {
        Assert.Equal<Variant>([1ul, "one-track"], [Rights.Read.ToVariant(), Loop.Track.ToVariant()]);
        Assert.Equal((Rights.Read, Loop.None), (((Variant)1ul).ToRights(), ((Variant)"None").ToLoop()));
    }

    private sealed class Target : IEnums;
}
