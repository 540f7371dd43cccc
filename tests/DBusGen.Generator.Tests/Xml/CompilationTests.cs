using DBusGen.Generator.Tests.Harness;
using DBusGen.Generator.Xml;
using Microsoft.CodeAnalysis;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class CompilationTests
{
    private const string Player = """
        <node>
          <!-- org.example.Player:
               Plays media. -->
          <interface name="org.example.Player">
            <!-- Seek:
                 @offset: How far to go.

                 Moves within the track. -->
            <method name="Seek"><arg name="offset" type="x"/><arg name="position" type="x" direction="out"/></method>
            <method name="Describe">
              <arg name="title" type="s" direction="out"/><arg name="tags" type="a{sv}" direction="out"/>
              <annotation name="org.freedesktop.DBus.Deprecated" value="true"/>
            </method>
            <property name="Volume" type="d" access="readwrite"/>
            <signal name="Seeked"><arg name="new_position" type="x"/><arg name="by_user" type="b"/></signal>
          </interface>
        </node>
        """;

    [Fact]
    public async Task AFileGivesTheSnapshot()
    {
        await XmlRun.Start("", Player).AssertCleanAsync();
        await Verify(
            GeneratorRun
                .Start(TestCompilation.Create(), [new XmlGenerator()], [new XmlText("/p/Player.xml", Player)], XmlText.Options)
                .Driver
        );
    }

    [Fact]
    public Task BindingsHaveTheDocumentedShape() =>
        XmlRun
            .Start(
                """
                public static class User
                {
                    public static async Task<DBusStubBase> UseAsync(DBusConnection bus, CancellationToken token)
                    {
                        var proxy = new My.Media.PlayerProxy(bus, "org.example.Player", "/player");
                        My.Media.IPlayer player = proxy;
                        long position = await player.SeekAsync(offset: 5, call: token);
                        player.Seeked += (long to, bool byUser) => player.Volume = to + position;
                        await proxy.Properties.Volume.SetAsync(0.5);
                        await proxy.Signals.Seeked.SubscribeAsync(seek => Console.WriteLine(seek.NewPosition));
                        return new My.Media.PlayerStub(player);
                    }

                    [Obsolete] public static async Task<Dictionary<string, Variant>> TagsAsync(My.Media.IPlayer player) => (await player.DescribeAsync()).Tags;
                }
                """,
                Player,
                "Namespace:My.Media|Visibility:public"
            )
            .AssertCleanAsync();

    [Theory]
    [InlineData("Both", true, true)]
    [InlineData("Proxy", true, false)]
    [InlineData("Stub", false, true)]
    [InlineData("None", false, false)]
    public async Task GenerateChoosesTheClasses(string generate, bool hasProxy, bool hasStub)
    {
        var output = (await XmlRun.Start("", Player, $"Generate:{generate}|AsyncProperties:true").AssertCleanAsync()).Output;
        Assert.Equal(Accessibility.Internal, output.GetTypeByMetadataName("Org.Example.IPlayer")!.DeclaredAccessibility);
        Assert.Equal(
            (hasProxy, hasStub),
            (
                output.GetTypeByMetadataName("Org.Example.PlayerProxy") is not null,
                output.GetTypeByMetadataName("Org.Example.PlayerStub") is not null
            )
        );
    }

    [Theory]
    [InlineData("Namespace:")]
    [InlineData("Namespace:N|Visibility:public|AsyncProperties:true")]
    public async Task AwkwardNamesCompile(string metadata)
    {
        string[] names =
        [
            "class",
            "value",
            "call",
            "request",
            "reader",
            "writer",
            "result",
            "target",
            "_target",
            "destination",
            "Emit",
            "Wire",
            "Contract",
            "Invoke",
            "Create",
            "InterfaceName",
            "Path",
            "Connection",
            "Properties",
            "Signals",
            "PropertyChanged",
            "CacheProperties",
            "GetAllAsync",
            "GetType",
            "Equals",
            "Finalize",
            "PropertySet",
            "System",
            "DBusGen",
            "global",
            "var",
            "await",
            "nameof",
            "Task",
            "Item",
            "Item2",
            "Rest",
            "_",
            "__",
            "_1",
            "get_Value",
            "GetValue",
            "IPlayer",
            "PlayerProxy",
            "PlayerStub",
            "Dispose",
            "x",
            "X",
            new('a', 255),
        ];
        string Arguments(string direction) =>
            string.Concat(names.Select(name => $"<arg name='{name}' type='as' direction='{direction}'/>"));
        string Each(Func<string, string> member) => string.Concat(names.Select(member));
        string methods = Each(name =>
            $"<method name='{name}'><arg name='{name}' type='s'/><arg name='{name}' type='s' direction='out'/></method>"
        );
        string properties = Each(name => Property(name, "a{sv}", "readwrite"));
        string signals = Each(name => $"<signal name='{name}'><arg name='{name}' type='s'/><arg type='i'/></signal>");
        string types =
            Each(name => $"<tp:enum name='{name}' type='s'>{Each(value => $"<tp:enumvalue suffix='{value}' value='{value}'/>")}</tp:enum>")
            + $"<tp:struct name='Value'>{Each(name => $"<tp:member name='{name}' type='s' tp:type='{name}'/>")}</tp:struct>";
        string xml = $"""
            <node>
              {Interface($"{methods}{properties}{signals}<method name='All'>{Arguments("out")}{Arguments("in")}</method><signal name='All'>{Arguments("out")}</signal>")}
              {Interface(properties, "org.properties.Player")}{Interface(signals, "org.signals.Player")}{Interface(types, "org.types.Types")}
              {string.Concat("Variant ObjectPath Signature DBus Task Wire System DBusGen string player".Split(' ').Select(name =>
                  Interface(Property("P", "(vog)"), $"org.example.{name}") + Interface(Property("P", "(vog)"), $"{name}.{name}.{name}")))}
            </node>
            """;
        await XmlRun.Start("", xml, metadata).AssertCleanAsync();
    }

    [Fact]
    public Task AwkwardTypesCompileInEveryPosition()
    {
        string[] types =
        [
            "(s)",
            "((i))",
            "(ybnqiuxtdsogvhay)",
            "(iiiiiii(i))",
            "a{hh}",
            "a{dah}",
            "a{b(v)}",
            "a{ga{oaay}}",
            new string('a', 32) + "s",
            $"{new string('(', 32)}s{new string(')', 32)}",
            $"({new string('i', 253)})",
        ];
        return XmlRun
            .Start(
                "",
                Interface(
                    string.Concat(
                        types.Select(
                            (type, i) =>
                                $"""
                                    <method name='M'><arg type='{type}'/><arg type='{type}' direction='out'/></method>
                                    <signal name='S'><arg type='{type}'/></signal>{Property($"P{i}", type, "readwrite")}{Property(
                                        $"W{i}",
                                        type,
                                        "write"
                                    )}
                                    """
                        )
                    )
                )
            )
            .AssertCleanAsync();
    }

    [Fact]
    public Task NamedTypesCompileAndConvertToVariants() =>
        XmlRun
            .Start(
                """
                static class User
                {
                    public static Variant Use(Org.Example.IPlayer player) =>
                        new Org.Example.Track("/a", Org.Example.PlayState.On).State == player.Tracks["a"].State ? Org.Example.OrderVariantExtensions.ToVariant(Org.Example.Order.CreationDate) : default;
                }
                """,
                Interface($"{NamedTypeTests.Definitions}<property name='Tracks' type='a{{s(ou)}}' tp:type='Track_Map' access='readwrite'/>")
            )
            .AssertCleanAsync();

    [Fact]
    public async Task TextFromXmlStaysText()
    {
        const string Text = "*/ \"\"\" \\ {x} &lt;/summary> ]]&gt; &#10;#error a&#13;#error b&#x85;#error c&#x2028;class Injected {}";
        var run = await XmlRun
            .Start(
                "",
                Interface(
                    $"""
                    <tp:docstring>{Text}</tp:docstring><tp:deprecated>{Text}</tp:deprecated>{Annotation(Text, Text)}
                    <method name='M'><arg name='{Text}' type='s'><tp:docstring>{Text}</tp:docstring></arg></method>
                    {Property("a\"\\{b}&lt;&#x2028;*/")}
                    <tp:enum name='{Text}' type='s'><tp:enumvalue suffix='{Text}' value='{Text}'/></tp:enum>
                    """
                )
            )
            .AssertCleanAsync();
        Assert.Empty(run.Output.GetSymbolsWithName("Injected"));
    }

    [Fact]
    public async Task OneFileCanBeSeveralItems()
    {
        var output = (
            await XmlRun.Start("", Node("a.B", "a.C"), "Namespace:X|Interfaces:B||Namespace:Y|Interfaces:C").AssertCleanAsync()
        ).Output;
        Assert.All(["X.IB", "Y.IC"], name => Assert.NotNull(output.GetTypeByMetadataName(name)));
    }

    [Fact]
    public void OtherAdditionalFilesAreLeftAlone()
    {
        var result = XmlRun.Start("", "not XML", metadata: "").Result.Results[1];
        Assert.Equal((0, 0), (result.Diagnostics.Length, result.GeneratedSources.Length));
    }
}
