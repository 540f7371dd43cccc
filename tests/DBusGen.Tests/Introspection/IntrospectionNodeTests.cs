using System.Xml;
using DBusGen.Introspection;

namespace DBusGen.Tests.Introspection;

public sealed class IntrospectionNodeTests
{
    private const string Document = """
        <!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
         "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
        <node name="/org/example">
          <interface name="org.example.Player">
            <method name="Seek">
              <arg name="offset" type="x" direction="in">
                <annotation name="note" value="&lt;a&gt; &amp; &quot;b&quot;&#xA;" />
              </arg>
              <arg type="(ss)" direction="out" />
              <annotation name="org.freedesktop.DBus.Deprecated" value="true" />
            </method>
            <signal name="Seeked">
              <arg name="position" type="x" />
            </signal>
            <property name="sound-level" type="d" access="readwrite" />
            <annotation name="version" value="2" />
          </interface>
          <node name="child" />
        </node>

        """;

    [Fact]
    public void ParsingGivesEveryPart()
    {
        var node = IntrospectionNode.Parse(Document);
        var player = Assert.Single(node.Interfaces);
        var seek = Assert.Single(player.Methods);
        Assert.Equal(("/org/example", "child"), (node.Name, Assert.Single(node.Children).Name));
        Assert.Equal(("Seek", "x", "(ss)", null), (seek.Name, seek.InSignature, seek.OutSignature, seek.OutArguments[0].Name));
        Assert.Equal("<a> & \"b\"\n", seek.InArguments[0].Annotations[0].Value);
        Assert.Equal(
            ("x", IntrospectionAccess.ReadWrite, "2"),
            (player.Signals[0].Signature, player.Properties[0].Access, player.Annotations[0].Value)
        );
    }

    [Fact]
    public void WritingGivesTheSameDocument() => Assert.Equal(Document, IntrospectionNode.Parse(Document).ToXml());

    [Fact]
    public void OdditiesOfRealServicesAreAccepted()
    {
        var parsed = IntrospectionNode
            .Parse(
                """

                  <?xml version="1.0"?>
                <!DOCTYPE node [ <!ENTITY name "a.B"> ]>
                <interface name="&name;" xmlns:tp="urn:tp">text
                  <tp:property name="No"/><odd><method name="No"/></odd>
                  <method name="M"><arg type="s" direction="Out"/><arg type="i"/></method><property name="P" type="s"></property>
                </interface>
                """
            )
            .Interfaces[0];
        Assert.Equal(("a.B", "i", "s"), (parsed.Name, Assert.Single(parsed.Methods).InSignature, parsed.Methods[0].OutSignature));
        Assert.Equal(IntrospectionAccess.Read, Assert.Single(parsed.Properties).Access);
    }

    [Theory]
    [InlineData("", 1, 1, "Root element is missing")]
    [InlineData("<node/>\n<node/>", 2, 2, "multiple root elements")]
    [InlineData("<busconfig/>", 1, 2, "'busconfig'")]
    [InlineData("<node>\n <interface/></node>", 2, 3, "its name is invalid")]
    [InlineData("<node>\n <interface name='../a&#10;'>\n</interface></node>", 2, 3, "'../a' is left out because its name is invalid")]
    [InlineData("<interface name='a.B'><method name='M'>\n<arg type='ss'/></method></interface>", 2, 2, "exactly one complete type. Line")]
    [InlineData("<node name='a & b'/>", 1, 16, "not well-formed")]
    [InlineData("<interface name='a.B'>\n<property name='P' type='s' access='x'/></interface>", 2, 2, "'readwrite'")]
    public void AnErrorHasItsPositionAndCause(string xml, int line, int column, string cause)
    {
        var error = Assert.Throws<XmlException>(() => IntrospectionNode.Parse(xml));
        Assert.Equal((line, column), (error.LineNumber, error.LinePosition));
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void WhatABuildAcceptsWithoutAWordIsAccepted()
    {
        var node = IntrospectionNode.Parse(
            "<!doctype node><node><interface name=' a.B '><doc:doc/><property name='P' type='s' access='readonly'/></interface></node>\0"
        );

        Assert.Equal(("a.B", IntrospectionAccess.Read), (node.Interfaces[0].Name, node.Interfaces[0].Properties[0].Access));
    }

    [Fact]
    public void LenientlyAFlawCostsOnlyItself()
    {
        var node = IntrospectionNode.ParseLeniently(
            """
            <node><!-- a -- b -->
              <interface name='a.B'><method name='Good'/><method name='Bad'><arg type='z'/></method></interface>
              <node name='child'><interface name='1'/><interface name='a.C'/></node>
            </node>
            """,
            out IReadOnlyList<XmlException> problems
        );

        Assert.Equal("Good", Assert.Single(Assert.Single(node.Interfaces).Methods).Name);
        Assert.Equal("a.C", Assert.Single(node.Children[0].Interfaces).Name);
        Assert.Equal([1, 2, 3], problems.Select(problem => problem.LineNumber));
        Assert.Throws<XmlException>(() => IntrospectionNode.ParseLeniently("<node>", out _));
    }

    [Fact]
    public void InputPastALimitIsRefused()
    {
        static string Refusal(string xml) => Assert.Throws<XmlException>(() => IntrospectionNode.Parse(xml)).Message;
        string entities = string.Concat(Enumerable.Range(0, 30).Select(i => $"<!ENTITY e{i + 1} '&e{i};&e{i};'>"));
        Assert.Contains("16777216", Refusal($"<node>{new string(' ', 1 << 24)}</node>"));
        Assert.Contains("256", Refusal(string.Concat(Enumerable.Repeat("<node>", 100_000))));
        Assert.Contains("1048576", Refusal($"<!DOCTYPE node [<!ENTITY e0 'ha'>{entities}]><node>&e30;</node>"));
    }

    [Fact]
    public void NothingExternalIsRead()
    {
        using var folder = new TempFolder();
        string file = folder["secret.xml"];
        File.WriteAllText(file, "<interface name='a.Secret'/>");
        Assert.Empty(
            IntrospectionNode
                .Parse($"<!DOCTYPE node SYSTEM 'file://{file}' [<!ENTITY e SYSTEM 'file://{file}'>]><node>&e;</node>")
                .Interfaces
        );
    }

    [Fact]
    public void AModelThatCouldNotBeWrittenCannotBeBuilt()
    {
        Assert.Throws<ArgumentException>("name", () => new IntrospectionInterface("Player"));
        Assert.Throws<ArgumentException>("value", () => new IntrospectionAnnotation("a", "\0"));
        Assert.Throws<ArgumentException>("children", () => new IntrospectionNode(children: [null!]));
        Assert.Throws<ArgumentException>("arguments", () =>
            new IntrospectionSignal("S", Enumerable.Repeat(new IntrospectionArgument(null, "i"), 256))
        );
        Assert.Throws<ArgumentOutOfRangeException>("access", () => new IntrospectionProperty("P", "s", default));
    }

    [Fact]
    public void TheModelKeepsItsOwnCopyOfACollection()
    {
        List<IntrospectionNode> children = [new("a")];
        var node = new IntrospectionNode(children: children);
        children.Clear();
        Assert.Single(node.Children);
    }
}
