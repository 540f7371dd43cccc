using DBusGen.Generator.Tests.Harness;
using DBusGen.Generator.Xml.Documents;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

/// <summary>XML at the edges of what is valid builds with no warning.</summary>
public sealed class UnusualXmlTests
{
    private const string Public = "Visibility:public";

    private static readonly string[] Names =
    [
        .. """
            Wire Wire2 wire Contract Introspection Invoke ReadProperty Emit IPlayer PlayerProxy PlayerStub Player System DBusGen Task Variant Action Org Example
            value request reader writer call Call destination _ __ _1 Item1 Item3 Rest class var await Async GetAll All GetAllAsync WatchAllAsync CreateProxy get_Path Path Create InterfaceName
            Equals Finalize Properties PropertiesProperty Signals PropertyChanged CacheProperties PropertySet Clone EqualityContract value__ Handler WireHandler
            """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
    ];

    [Theory]
    [InlineData(Public)]
    [InlineData("AsyncProperties:true|Namespace:Wire")]
    public Task EveryAwkwardNameBuildsInEveryRole(string metadata)
    {
        string arguments = Each(name => $"<arg name='{name}' type='s'/>");
        return AssertBuildsAsync(
            Interface(
                Each(name => $"<method name='{name}'/><signal name='{name}'/>{Property(name, "i", "readwrite")}")
                    + $"<method name='Many'>{arguments}{arguments.Replace("/>", " direction='out'/>", StringComparison.Ordinal)}</method><signal name='Wire'>{arguments}</signal>"
                    + $"<tp:struct name='Wire'>{Each(name => $"<tp:member name='{name}' type='s'/>")}</tp:struct>"
                    + $"<tp:enum name='Variant' type='s'>{Each(name => $"<tp:enumvalue suffix='{name}' value='{name}'/>")}</tp:enum>"
                    + Each(name => $"<tp:struct name='{name}'><tp:member name='{name}' type='i'/></tp:struct>")
            ),
            metadata
        );
    }

    [Theory]
    [InlineData(Public)]
    [InlineData("Namespace:Flat")]
    public Task InterfacesNamedLikeEachOthersTypesAndNamespacesBuild(string metadata) =>
        AssertBuildsAsync(
            Node(
                "a.b",
                "a.B",
                "A.b",
                "a.IB.c",
                "a.BProxy.c",
                "a.BStub",
                "a.b.b",
                "a._",
                "a.__",
                "_._1",
                "a._1.x",
                "a.b_c",
                "a.bC",
                "ab.c",
                "a.I",
                "a.II",
                "Microsoft.Win32.SafeHandles",
                "system.Threading.Tasks",
                "DBusGen.Generated.X",
                "global.class"
            ),
            metadata
        );

    [Fact]
    public Task SignaturesAtTheLimitsBuild() =>
        AssertBuildsAsync(
            Interface(
                Property("Wide", $"({new string('s', 253)})", "readwrite")
                    + Property("Deep", $"{Repeat("a(", 32)}v{Repeat(")", 32)}", "readwrite")
                    + Property("Maps", $"{Repeat("a{h", 32)}g{Repeat("}", 32)}", "readwrite")
                    + $"<method name='M'>{Repeat("<arg type='s'/><arg type='h' direction='out'/>", 255)}</method><signal name='S'>{Repeat("<arg name='a' type='o'/>", 255)}</signal>"
            ),
            Public
        );

    [Fact]
    public Task NamedTypesThatNameThemselvesBuild() =>
        AssertBuildsAsync(
            Interface(
                """
                <tp:struct name='A' array-name='A'><tp:member name='B' type='(i)' tp:type='B'/><tp:member name='A' type='a(i)' tp:type='A[]'/></tp:struct>
                <tp:struct name='B' array-name='B'><tp:member name='A' type='i' tp:type='A'/></tp:struct>
                <tp:mapping name='M' array-name='M'><tp:member type='s' tp:type='M'/><tp:member type='a{sv}' tp:type='M'/></tp:mapping>
                <tp:flags name='F' type='t'><tp:flag suffix='A' value='0xFFFFFFFFFFFFFFFF'/><tp:flag suffix='A' value='-0'/></tp:flags>
                <property name='P' type='aa{sa{sv}}' tp:type='M'/><property name='Q' type='a((i)a(i))' tp:type='A'/><property name='R' type='at' tp:type='F[]'/>
                """
            ),
            Public
        );

    [Fact]
    public Task PublicBindingsBuildInAClsCompliantAssembly() =>
        AssertBuildsAsync(
            Interface(
                $"""
                {Property("_1", "u")}{Property("Url")}{Property(
                    "URL"
                )}<method name='M'><arg type='aai'/></method><method name='M'><arg type='aas'/></method>
                <tp:enum name='E' type='u'><tp:enumvalue suffix='A' value='1'/></tp:enum><tp:struct name='S'><tp:member type='t'/></tp:struct>
                """,
                "org._1.Player"
            ),
            Public,
            "[assembly: CLSCompliant(true)]"
        );

    [Fact]
    public Task LongChainsInADocumentTypeDoNotExhaustTheStack() =>
        AssertBuildsAsync(
            $"""
            <!DOCTYPE node [<!ELEMENT x {Repeat("(", 50)}y{Repeat(")", 50)}><!ENTITY e0 'Volume'>{string.Concat(
                Enumerable.Range(1, 50_000).Select(i => $"<!ENTITY e{i} '&e{i - 1};'>")
            )}]>
            <node>{Interface(
                Property("&e50000;") + $"<tp:docstring>{Repeat("<li>", 250)}&e50000;{Repeat("</li>", 250)}</tp:docstring>"
            )}</node>
            """,
            Public
        );

    [Theory]
    [InlineData("<method name='Play'><signal name='Lost'/></method>")]
    [InlineData("<method name='Play'/><arg name='Lost' type='s'/>")]
    [InlineData("<method name='Play'/><interface name='Lost'><method name='Stop'/></interface>")]
    [InlineData("<method name='Play'/></interface><property name='Lost' type='s'/><interface name='org.freedesktop.DBus.Peer'>")]
    public void AMisplacedElementIsNotLostInSilence(string members)
    {
        var bindings = Bind($"<node>{Interface(members)}</node>");

        Assert.Contains("'Lost'", bindings.Problem(XmlRule.Misplaced).Message, StringComparison.Ordinal);
        Assert.Equal("Play", Assert.Single(Assert.Single(bindings.Interfaces()).Methods).WireName);
    }

    [Fact]
    public async Task AnExperimentalBoundTypeCausesNoWarning() =>
        GeneratorRun.AssertNone(
            await XmlRun
                .Start(
                    "[System.Diagnostics.CodeAnalysis.Experimental(\"NEW1\")] public enum E { A }",
                    Interface(Property("P", "i")),
                    "Types:P=E"
                )
                .DiagnosticsAsync()
        );

    private static string Each(Func<string, string> element) => string.Concat(Names.Select(element));

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static async Task AssertBuildsAsync(string xml, string metadata, string source = "")
    {
        GeneratorRun run = XmlRun.Start(source, xml, metadata);

        GeneratorRun.AssertNone(await run.DiagnosticsAsync());
        Assert.Contains(run.Load().GetTypes(), type => type.IsSubclassOf(typeof(DBusProxyBase)));
    }
}
