using System.ComponentModel;
using System.Xml.Linq;

namespace DBusGen.Bindings.Tests;

public sealed class UnusualMemberTests : PairTest
{
    private const string Name = "org.example.Vault";
    private const string EmitsChanged = "org.freedesktop.DBus.Property.EmitsChangedSignal";

    [DBusInterface(Name)]
    internal interface IVault
    {
        string Secret { set; }

        [DBusAnnotation(EmitsChanged, "invalidates")]
        string Pin { set; }
    }

    [Fact]
    public async Task AWriteOnlyPropertyIsIntrospectedAsNeverEmitting()
    {
        Serve<VaultProxy>(new VaultStub(new Vault()));

        XElement described = await IntrospectAsync(Name);

        Assert.Equal(
            [(EmitsChanged, "false"), (EmitsChanged, "false")],
            described
                .Elements("property")
                .Elements("annotation")
                .Select(annotation => ((string?)annotation.Attribute("name"), (string?)annotation.Attribute("value")))
        );
    }

    [Fact]
    public void AnAbsentKeyLeavesTheConstructorItsOwnDefault()
    {
        Assert.Equal(3, Vardict().ToRetryPolicy().Attempts);
        Assert.Equal(0, Vardict(("Attempts", 0)).ToRetryPolicy().Attempts);
    }

    [Fact]
    public void AnOverrideOrAPrivateNamesakeChangesNothingOnTheWire()
    {
        Variant sent = Vardict(("size", 4), ("Label", "lid"));

        Assert.Equal(sent, sent.ToCrate().ToVariant());
    }

    [Fact]
    public void TheChosenConstructorRunsAmongOverloadsWithTheSameNames() =>
        Assert.Equal(7, Variant.CreateStruct(7, "a").ToTwoWays().Number);

    [DBusDictionary]
    internal sealed class RetryPolicy(int? attempts = null)
    {
        public int Attempts { get; } = attempts ?? 3;
    }

    internal class Container
    {
        [DBusMember("size")]
        public virtual int Size { get; set; }

        [DBusIgnore]
        public virtual int Cached { get; set; }

        public string Label { get; set; } = "";
    }

    [DBusDictionary]
    internal sealed class Crate : Container
    {
        [Description("Not ours")]
        public override int Size
        {
            set => base.Size = value;
        }

        [Description("Not ours")]
        public override int Cached { get; set; }

        private new string Label => base.Label;

        public override string ToString() => Label;
    }

    [DBusStruct]
    internal sealed class TwoWays(int number, string text)
    {
        public TwoWays(string text, int number)
            : this(-number, text) { }

        public int Number { get; } = number;

        public string Text { get; } = text;
    }

    private sealed class Vault : IVault
    {
        public string Secret { get; set; } = "";

        public string Pin { get; set; } = "";
    }
}
