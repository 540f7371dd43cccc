using DBusGen.Generator.Xml.Documents;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class MergingTests
{
    private const string Seek = "<method name='Seek'><arg type='x'/></method>";

    private static readonly string Dump = Node(
        "org.freedesktop.DBus",
        "org.freedesktop.DBus.Peer",
        "org.freedesktop.DBus.Introspectable",
        "org.freedesktop.DBus.Properties",
        "org.freedesktop.DBus.ObjectManager"
    );

    [Theory]
    [InlineData("", "Org.Freedesktop.IDBus")]
    [InlineData("org.*", "Org.Freedesktop.IDBus")]
    [InlineData("org.freedesktop.DBus.ObjectManager", "Org.Freedesktop.DBus.IObjectManager")]
    public void StandardInterfacesAreSkippedUnlessNamedInFull(string interfaces, string expected) =>
        Assert.Equal([expected], Bind(Dump, $"Interfaces:{interfaces}").TypeNames());

    [Fact]
    public void DescriptionsOfOneInterfaceAreMerged()
    {
        var first = Item("/p/a.xml", Interface($"{Seek}{Property("Volume", "d")}"));
        var second = Item(
            "/p/b.xml",
            Interface(
                $"""
                <method name='Seek'><arg name='offset' type='x'/><tp:docstring>Moves.</tp:docstring></method>
                <method name='Seek'/><method name='Stop'/>{Property("Volume", "d", "write")}
                """
            ),
            "Visibility:public"
        );
        var bindings = Bind(second, first);
        var model = bindings.Model();
        Assert.Equal([("Seek", "x"), ("Seek", ""), ("Stop", "")], model.Methods.Select(method => (method.WireName, method.InSignature)));
        Assert.Equal(("offset", "Moves."), (model.Methods[0].Parameters[0].Name, model.Methods[0].Documentation));
        Assert.True(model.Properties[0] is { CanRead: true, CanWrite: true });
        Assert.True(Assert.Single(bindings.UnitsOf("/p/a.xml")).Declaration.IsPublic);
        Assert.Equal(model, Bind(first, second).Model());
    }

    [Theory]
    [InlineData(Seek, "<method name='Seek'><arg type='u'/></method>")]
    [InlineData(Seek, "<method name='Seek'><arg type='x'/><arg type='x' direction='out'/></method>")]
    [InlineData("<signal name='S'/>", "<signal name='S'><arg type='u'/></signal>")]
    [InlineData("<property name='P' type='s'/>", "<property name='P' type='o'/>")]
    public void AConflictNamesBothPlacesAndStopsNothingElse(string first, string second)
    {
        var bindings = Bind(Item("/p/a.xml", Interface($"\n{first}")), Item("/p/b.xml", Interface($"\n\n{second}<method name='Other'/>")));
        var problem = bindings.Problem(XmlRule.Conflict);
        Assert.Contains("/p/a.xml(2,2)", problem.Message);
        Assert.Contains("/p/b.xml(3,2)", problem.Message);
        Assert.Contains(bindings.Interfaces().Single().Methods, method => method.WireName == "Other");
    }

    [Fact]
    public void ADumpOfVeryManyObjectsKeepsEachAnnotationOnce()
    {
        const int Objects = 20_000;
        var nodes = Enumerable
            .Range(0, Objects)
            .Select(i => $"<node>{Interface($"<method name='M'>{Annotation("same", $"{i}")}{Annotation($"own{i}", "")}</method>")}</node>");
        var annotations = Assert.Single(Bind($"<node>{string.Concat(nodes)}</node>").Model().Methods).Annotations;
        Assert.Equal((Objects + 1, "0"), (annotations.Count, annotations[0].Value));
    }

    [Fact]
    public void OverloadsThatDifferOnlyInResultsConflict() =>
        Bind(Interface("<method name='M'/><method name='M'><arg type='s' direction='out'/></method>")).Problem(XmlRule.Conflict);

    [Fact]
    public void VersionsInDifferentNamespacesDoNotMeet()
    {
        var bindings = Bind(
            Item("/p/1/a.xml", Interface(Property("P", "s")), "Namespace:V1"),
            Item("/p/2/a.xml", Interface(Property("P", "o")), "Namespace:V2")
        );
        Assert.Empty(bindings.Problems);
        Assert.Equal(["V1.IPlayer", "V2.IPlayer"], bindings.TypeNames());
    }

    [Fact]
    public void IncludesResolveAmongItems()
    {
        var bindings = Bind(
            Item("/p/x/all.xml", "<node xmlns:i='http://www.w3.org/2001/XInclude'><i:include href='../my%20player.xml'/></node>"),
            Item("/p/my player.xml", Interface("<xi:include href='./parts/seek.xml'/>")),
            Item("/p/parts/seek.xml", Seek)
        );
        Assert.Equal("Seek", Assert.Single(bindings.Model().Methods).WireName);
    }

    [Theory]
    [InlineData("<xi:include href='absent.xml'/>", "not a DBusXml item")]
    [InlineData("<xi:include href='a.xml' xpointer='xpointer(//method)'/>", "xpointer")]
    public void AnUnresolvedIncludeIsAWarning(string include, string cause) =>
        Assert.Contains(cause, Bind(Interface(include)).Problem(XmlRule.NotIncluded).Message);
}
