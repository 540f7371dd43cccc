using System.Xml;

namespace DBusGen.Tool.Tests;

public sealed class GenerateTests : IDisposable
{
    private const string Awkward = """
        <node>
          <interface name="org.example.Task">
            <annotation name="org.example.Note" value="say &quot;hi&quot;"/>
            <method name="do_it">
              <arg name="class" type="a{sv}"/>
              <arg name="call" type="h"><annotation name="org.example.Hint" value="fd"/></arg>
              <arg name="the_result" type="(is)" direction="out"/>
            </method>
            <method name="Split"><arg name="left_part" type="s" direction="out"/><arg name="rest" type="ao" direction="out"><annotation name="org.example.Hint" value="paths"/></arg></method>
            <method name="Fire"><annotation name="org.freedesktop.DBus.Method.NoReply" value="true"/></method>
            <method name="Old"><annotation name="org.freedesktop.DBus.Deprecated" value="true"/></method>
            <method name="State"><arg name="one" type="(u)"/></method>
            <property name="State" type="u" access="read"><annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/></property>
            <property name="is-on" type="b" access="write"><annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/></property>
            <property name="Properties" type="aay" access="readwrite"><annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="invalidates"/></property>
            <signal name="State"><arg name="new_state" type="u"/></signal>
            <signal name="Moved"><arg name="from_path" type="o"/><arg name="to" type="v"/></signal>
            <signal name="Paired"><arg name="pair" type="(ss)"/></signal>
            <signal name="Ticked"/>
          </interface>
          <interface name="org.example.Task.Variant"/>
          <interface name="org.other.Task"/>
          <interface name="org.other.task"/>
        </node>
        """;

    private readonly TempFolder _folder = new();

    private string Output => _folder["cs"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData]
    [InlineData("--namespace", "My.Flat", "--visibility", "public", "--async-properties", "true")]
    [InlineData("--optional", "true", "--objects", "Split.rest=example.Task", "--fields", "the_result=(Code, Text)")]
    public async Task TheOutputCompilesAndServesTheSameNamesAndAnnotations(params string[] options)
    {
        ToolRun run = (await GenerateAsync(Awkward, options)).Expect(0);

        Assert.Equal(4, run.Lines.Distinct(StringComparer.OrdinalIgnoreCase).Count());
        Assert.Equal(
            string.Join('\n', Outline.Of(Awkward, detailed: true)),
            string.Join('\n', Outline.Of(await Build.IntrospectStubsAsync(Output), detailed: true))
        );
    }

    [Fact]
    public async Task TheRepositorysFilesGiveBindingsWithTheSameMembers()
    {
        string input = Path.Join(Repository.Root, "introspection-xml");
        (await ToolRun.InProcessAsync("generate", input, "-o", Output)).Expect(0);

        var expected = Directory
            .GetFiles(input, "*.xml")
            .SelectMany(file => Outline.Of(File.ReadAllText(file)))
            .Distinct()
            .Order(StringComparer.Ordinal);
        Assert.Equal(expected, Outline.Of(await Build.IntrospectStubsAsync(Output)));
    }

    // Compiling the whole corpus takes minutes, and the generator's own tests cover the model that this shares.
    [CorpusFact]
    public async Task ASpreadOfTheCorpusGivesBindingsWithTheSameMembers()
    {
        const int Stride = 16;
        List<string> expected = [];
        string[] files =
        [
            .. Directory.GetFiles(Path.Join(Repository.Corpus, "xml"), "*.xml", SearchOption.AllDirectories).Order(StringComparer.Ordinal),
        ];
        for (int i = 0; i < files.Length; i += Stride)
        {
            if (StrictOutline(files[i]) is { Count: > 0 } outline && !(await File.ReadAllTextAsync(files[i])).Contains("xi:include"))
            {
                (await ToolRun.InProcessAsync("generate", files[i], "-o", Path.Join(Output, $"{i}"), "--namespace", $"File{i}")).Expect(0);
                expected.AddRange(outline);
            }
        }

        Assert.NotEmpty(expected);
        Assert.Equal(expected.Distinct().Order(StringComparer.Ordinal), Outline.Of(await Build.IntrospectStubsAsync(Output)));
    }

    [Fact]
    public async Task OptionsChooseAndNameInterfacesAndTheFileReadsAsOnesOwn()
    {
        ToolRun run = await GenerateAsync(
            Awkward,
            "--interfaces",
            "example.Task",
            "--names",
            "example.Task=Job",
            "--namespace",
            "My.Jobs",
            "--generate",
            "proxy"
        );

        string text = await File.ReadAllTextAsync(Assert.Single(run.Expect(0).Lines));
        Assert.EndsWith("/IJob.cs", run.Lines[0]);
        Assert.Contains("namespace My.Jobs;", text);
        Assert.Contains("""[DBusInterface("org.example.Task", Generate = DBusGenerate.Proxy)]""", text);
        Assert.DoesNotContain("global::", text);
        Assert.DoesNotContain("GeneratedCode", text);
    }

    [Theory]
    [InlineData("<node>\n<interface", "in.xml(2,")]
    [InlineData("<busconfig/>", "DBUS102")]
    [InlineData(Awkward, "The Namespace '1x' is invalid", "--namespace", "1x")]
    [InlineData(Awkward, "'Missing'", "--interfaces", "Missing")]
    public async Task BadInputIsExplainedAndNothingIsWritten(string xml, string expected, params string[] options)
    {
        Assert.Contains(expected, (await GenerateAsync(xml, options)).Expect(2).Errors);
        Assert.False(Directory.Exists(Output));
    }

    [Fact]
    public async Task ABadMemberIsAWarningAndAnEditedFileIsKept()
    {
        const string Xml = "<interface name='a.B'><method name='Good'/><property name='Bad' type='z'/></interface>";
        ToolRun first = (await GenerateAsync(Xml)).Expect(0);
        Assert.Contains("warning DBUS107", first.Errors);
        await File.AppendAllTextAsync(first.Lines[0], "// Mine.");

        (await GenerateAsync(Xml)).Expect(2);
        Assert.EndsWith("// Mine.", await File.ReadAllTextAsync(first.Lines[0]));

        (await GenerateAsync(Xml, "--force")).Expect(0);
        Assert.EndsWith("}\n", await File.ReadAllTextAsync(first.Lines[0]));
    }

    private static List<string>? StrictOutline(string file)
    {
        try
        {
            return Outline.Of(File.ReadAllText(file));
        }
        catch (XmlException)
        {
            return null;
        }
    }

    private async Task<ToolRun> GenerateAsync(string xml, params string[] options)
    {
        await File.WriteAllTextAsync(_folder["in.xml"], xml);
        return await ToolRun.InProcessAsync(["generate", _folder["in.xml"], "-o", Output, .. options]);
    }
}
