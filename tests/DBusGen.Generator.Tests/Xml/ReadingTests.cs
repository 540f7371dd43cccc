using System.Text;
using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;
using DBusGen.TestSupport;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class ReadingTests
{
    private const string Play = "<node><interface name='org.example.Player'><method name='Play'/></interface></node>";

    [Theory]
    [InlineData("\uFEFF\uFEFF<?xml version='1.0'?>")]
    [InlineData("\r\n\r\n  <?xml version='1.1' encoding='UTF-16'?>\r\n")]
    [InlineData("<!-- <?xml?> licence -->\n<?xml version='1.0'?><?xml-stylesheet href='a.xsl'?>")]
    [InlineData("<!DOCTYPE node>")]
    [InlineData("<!doctype node system 'introspect.dtd'>")]
    [InlineData("<!DOCTYPE node PUBLIC '-//freedesktop//DTD D-BUS Object Introspection 1.0//EN'>")]
    [InlineData("<!DOCTYPE node PUBLIC '-//a//EN'\n 'absent.dtd'>\n<?xml version='1.0'?>")]
    [InlineData("<!DOCTYPE other SYSTEM 'not a: uri' [ <!ENTITY % more SYSTEM 'absent.ent'> %more; <!ELEMENT node ANY> ]>")]
    public void AnyPrologIsAccepted(string prolog) => Assert.Equal("PlayAsync", Assert.Single(Bind(prolog + Play).Model().Methods).Name);

    [Theory]
    [InlineData("<interface name='a.B'><method name='Play'/></interface>")]
    [InlineData("<node>text<node><node name='x'><interface name=' a.B '>more<method name='Play'/></interface></node></node></node>")]
    [InlineData("<node xmlns='urn:x'><interface name='a.B'><method name='Play'/><method xmlns='urn:y' name='No'/></interface></node>")]
    [InlineData(
        $"<tp:spec {Telepathy}><tp:section><node><interface name='a.B'><method name='Play'/><tp:property name='No' type='s'/></interface></node></tp:section></tp:spec>"
    )]
    [InlineData(
        "<node><interface name='a.B'><x:method name='No'/><odd><method name='No'/></odd><method name='Play' x:name='No'/></interface></node>\0"
    )]
    public void OnlyDBusElementsCount(string xml)
    {
        var model = Bind(xml).Model();
        Assert.Equal(("a.B", "Play", 0), (model.WireName, Assert.Single(model.Methods).WireName, model.Properties.Count));
    }

    [Theory]
    [InlineData("utf-8", true, "UTF-8", "é€")]
    [InlineData("utf-8", false, "ISO-8859-1", "é€")]
    [InlineData("utf-16", true, "UTF-8", "é€")]
    [InlineData("utf-16", false, "UTF-16", "é€")]
    [InlineData("utf-16BE", true, "UTF-16", "é€")]
    [InlineData("utf-16BE", false, "UTF-16", "é€")]
    [InlineData("utf-32", true, "UTF-32", "é€")]
    [InlineData("utf-32BE", false, "UTF-32", "é€")]
    [InlineData("iso-8859-1", false, "ISO-8859-1", "é")]
    [InlineData("windows-1251", false, "windows-1251", "громкость")]
    [InlineData("shift_jis", false, "Shift_JIS", "表示")]
    public void BytesAreDecodedAsTheyWereSaved(string savedAs, bool withMark, string declared, string text)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(savedAs) ?? Encoding.GetEncoding(savedAs);
        string xml = $"\n<?xml version='1.0' encoding='{declared}'?>{Interface(Annotation("a", text))}";
        byte[] bytes = [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(xml)];
        Assert.Equal(text, BindBytes(bytes).Model().Annotations[0].Value);
    }

    [Theory]
    [InlineData("", "declares no other encoding")]
    [InlineData("<?xml version='1.0' encoding='UTF-8'?>", "not in its declared encoding 'UTF-8'")]
    [InlineData("<?xml version='1.0' encoding='klingon'?>", "'klingon' is unknown")]
    public void AnUnknownEncodingIsNotGuessed(string declaration, string cause)
    {
        var bindings = BindBytes(Encoding.Latin1.GetBytes($"{declaration}\n<!--é-->{Play}"));
        var problem = bindings.Problem(XmlRule.UnknownEncoding);
        Assert.Contains(cause, problem.Message);
        Assert.Equal(new Place("/p/a.xml", 2, 5), problem.Place);
        Assert.Single(bindings.Interfaces());
    }

    [Fact]
    public void InternalAndHtmlEntitiesAreExpanded()
    {
        var model = Bind(
                $"""
                <!DOCTYPE node SYSTEM 'absent.dtd' [ <!ENTITY copy 'own'> <!ENTITY play '<method name="Play"/>'> ]>
                {Interface("&play;<tp:docstring>&copy;&mdash;&lt;</tp:docstring>")}
                """
            )
            .Model();
        Assert.Equal(("Play", "own—<"), (model.Methods[0].WireName, model.Documentation));
    }

    [Fact]
    public void AnExternalEntityIsReportedAndNeverRead()
    {
        using var folder = new TempFolder();
        string file = folder.Write("members.xml", "<method name='Secret'/>");
        var bindings = Bind($"<!DOCTYPE node [ <!ENTITY e SYSTEM 'file://{file}'> ]>\n{Interface("&e;")}");
        Assert.Contains("members.xml", bindings.Problem(XmlRule.NotIncluded).Message);
        Assert.Empty(bindings.Interfaces().Single().Methods);
    }

    [Theory]
    [InlineData("", 1, 1, "Root element is missing")]
    [InlineData("\n<?xml version='1.0'?>\r\n<!DOCTYPE node>\r\n<node>\r\n  <a></b></node>", 5, 8, "'a' start tag")]
    [InlineData("<node a='1' a='2'/>", 1, 13, "duplicate attribute")]
    [InlineData("<node/>\n<node/>", 2, 2, "multiple root elements")]
    [InlineData("<node>\u001B</node>", 1, 7, "0x1B")]
    public void MalformedXmlIsLocatedAndStopsNoOtherFile(string xml, int line, int column, string cause)
    {
        var bindings = Bind(Item("/p/bad.xml", xml), Item("/p/good.xml", Play));
        var problem = bindings.Problem(XmlRule.Malformed);
        Assert.Equal(new Place("/p/bad.xml", line, column), problem.Place);
        Assert.Contains(cause, problem.Message);
        Assert.DoesNotContain(problem.Message, char.IsControl);
        Assert.Single(bindings.Interfaces());
    }

    [Theory]
    [InlineData("<annotation name='org.gtk.GDBus.DocString' value='a <b> c'/>", "a <b> c")]
    [InlineData("<tp:docstring>a & b</tp:docstring>", "a & b")]
    [InlineData("<tp:docstring>&NOT_DECLARED; &lt;&#65;</tp:docstring>", "&NOT_DECLARED; <A")]
    [InlineData("<!-- Play:\n use --force -->", null)]
    public void CommonSlipsAreReadAsTextWithAWarning(string slip, string? documentation)
    {
        var bindings = Bind(Interface($"{slip}<method name='Play'/>"));
        bindings.Problem(XmlRule.Repaired);
        var model = bindings.Interfaces().Single();
        Assert.Equal(documentation ?? "use --force", model.Documentation ?? model.Methods[0].Documentation);
    }

    [Theory]
    [InlineData("<busconfig><policy/></busconfig>")]
    [InlineData("<protocol name='x'><interface name='wl_a'><request name='b'/></interface><interface name='wl_b'/></protocol>")]
    [InlineData("<interface><object class='GtkWindow'><property name='title'/></object></interface>")]
    public void OtherXmlGetsOneWarning(string xml)
    {
        var bindings = Bind(xml);
        Assert.Equal(XmlSeverity.Warning, bindings.Problem(XmlRule.NotIntrospection).Rule.Severity());
        Assert.Empty(bindings.Units);
    }

    [Theory]
    [InlineData("size", "16777216 characters")]
    [InlineData("depth", "deeper than the limit of 256")]
    [InlineData("entities", "Entities expand")]
    [InlineData("empty entities", "Entities expand")]
    [InlineData("default attributes", "elements and attributes")]
    public void InputPastALimitIsRefused(string kind, string cause)
    {
        static string Laughs(string seed) =>
            $"<!DOCTYPE node [<!ENTITY e0 '{seed}'>{Repeat(30, i => $"<!ENTITY e{i + 1} '&e{i};&e{i};'>")}]><node>&e30;</node>";
        string xml = kind switch
        {
            "size" => $"<node>{new string(' ', XmlLimits.Characters)}</node>",
            "depth" => Repeat(100_000, _ => "<node>") + Repeat(100_000, _ => "</node>"),
            "entities" => Laughs("ha"),
            "empty entities" => Laughs(""),
            _ => $"<!DOCTYPE node [<!ATTLIST a {Repeat(200, i => $"x{i} CDATA 'v' ")}>]><node>{Repeat(100_000, _ => "<a/>")}</node>",
        };
        Assert.Contains(cause, Bind(xml).Problem(XmlRule.OverLimit).Message);
    }

    [Fact]
    public void NestingUpToTheLimitIsAccepted()
    {
        const int Nodes = XmlLimits.Depth - 1;
        Assert.Equal(
            "org.example.Player",
            Bind(Repeat(Nodes, _ => "<node>") + Interface("") + Repeat(Nodes, _ => "</node>")).Model().WireName
        );
    }

    [Theory]
    [InlineData("<method name='a.b'/>", 2, "must not contain '.'")]
    [InlineData("<signal/>", 2, "must not be empty")]
    [InlineData("<method name='M'><arg name='x' type='z'/></method>", 19, "argument 'x' has the invalid type 'z'")]
    [InlineData("<method name='M'><arg type='ss'/></method>", 19, "exactly one complete type")]
    [InlineData("<signal name='S'><arg/></signal>", 19, "argument 'arg0' has no type")]
    [InlineData("<property name='P' type='a{vs}'/>", 2, "must be a basic type")]
    [InlineData("<property name='P' type='s' access='maybe'/>", 2, "'maybe'")]
    public void ABadMemberIsLocatedAndStopsNoOther(string member, int column, string cause)
    {
        var bindings = Bind(Interface($"\n{member}<method name='Good'/>"));
        var problem = bindings.Problem(XmlRule.InvalidMember);
        Assert.Equal(new Place("/p/a.xml", 2, column), problem.Place);
        Assert.Contains(cause, problem.Message);
        var model = bindings.Interfaces().Single();
        Assert.Equal(("Good", 0, 0), (Assert.Single(model.Methods).WireName, model.Properties.Count, model.Signals.Count));
    }

    [Fact]
    public void ArgumentsTooLongForOneSignatureAreRefused() =>
        Assert.Contains(
            "255",
            Bind(Interface($"<method name='M'>{Repeat(256, _ => "<arg type='i'/>")}</method>")).Problem(XmlRule.InvalidMember).Message
        );

    [Fact]
    public void DirectionAndAccessHaveDefaultsAndIgnoreCase()
    {
        var model = Bind(
                Interface(
                    """
                    <method name='M'><arg type='s' direction=' Out'/><arg type='i'/><arg type='b' direction='IN'/></method>
                    <signal name='S'><arg type='u' direction='in'/><arg type='d' direction='out'/></signal>
                    <property name='A' type='s'/><property name='B' type='s' access='ReadWrite'/><property name='C' type='s' access='write'/>
                    """
                )
            )
            .Model();
        Assert.Equal(("ib", "s", "ud"), (model.Methods[0].InSignature, model.Methods[0].OutSignature, model.Signals[0].Signature));
        Assert.Equal(
            [(true, false), (true, true), (false, true)],
            model.Properties.Select(property => (property.CanRead, property.CanWrite))
        );
    }

    private static string Repeat(int count, Func<int, string> part) => string.Concat(Enumerable.Range(0, count).Select(part));

    private static XmlBindings BindBytes(byte[] bytes) => Bind(new XmlItem(DocumentReader.Read("/p/a.xml", bytes), XmlOptions.Default));
}
