using System.Reflection;
using System.Xml;
using System.Xml.Linq;
using DBusGen.Generator.Tests.Harness;
using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;
using DBusGen.TestSupport;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tests.Xml;

public sealed class CorpusTests
{
    // Few enough compilations to be quick, each small enough for a modest machine's memory.
    private const int FilesInABatch = 100;

    private static string Folder => Path.Combine(Repository.Corpus!, "xml");

    private static IEnumerable<(string Path, bool IsValid)> Index =>
        File.ReadLines(Path.Combine(Folder, "INDEX.tsv"))
            .Skip(1)
            .Select(line => line.Split('\t'))
            .Select(fields => (Path.Combine(Folder, fields[0]), fields[1] == "valid"));

    [CorpusFact]
    public void EveryValidFileCompilesAndItsStubsServeWhatItDescribes() =>
        AssertEachCompilesAndIsServed([.. Index.Where(entry => entry.IsValid).Select(entry => entry.Path)]);

    /// <summary>Needs no corpus: <c>scripts/test</c> installs packages that have such files.</summary>
    [Fact]
    public void EveryFileThatTheSystemInstallsCompilesAndItsStubsServeWhatItDescribes() =>
        AssertEachCompilesAndIsServed(Directory.GetFiles("/usr/share/dbus-1/interfaces", "*.xml"));

    [CorpusFact]
    public void EveryOtherFileGetsALocatedDiagnosticAndWhatRemainsCompiles()
    {
        string[] paths = [.. Index.Where(entry => !entry.IsValid).Select(entry => entry.Path)];
        var run = XmlRun.Start("", paths.Select((path, i) => XmlText.Load(path, $"Namespace:File{i}")));
        var places = run
            .Result.Diagnostics.Where(diagnostic => diagnostic.Severity > DiagnosticSeverity.Info)
            .Select(diagnostic => diagnostic.Location.GetLineSpan())
            .ToList();
        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
            Assert.Contains(places, place => place.Path == path && place.StartLinePosition.Line < File.ReadLines(path).Count())
        );
        Assert.NotEmpty(Compile(run));
    }

    [CorpusFact]
    public void WholeProjectsCompileTogether()
    {
        string[] projects = ["networkmanager", "xdg-desktop-portal", "telepathy-spec", "mpris-spec"];
        string[] paths = [.. projects.SelectMany(project => Directory.GetFiles(Path.Combine(Folder, project), "*.xml"))];
        var run = XmlRun.Start("", paths.Select(path => XmlText.Load(path, "Namespace:||Namespace:Flat|Generate:None")));
        GeneratorRun.AssertNone(run.Result.Diagnostics);
        Assert.Equal(
            Members(new XElement("node", paths.Select(Load))),
            Members(new XElement("node", Compile(run).SelectMany(served => served)))
        );
    }

    [CorpusFact]
    public void NoFileOnItsOwnOrDamagedMakesTheFrontEndThrow()
    {
        var random = new Random(1);
        Assert.All(Index, entry =>
        {
            byte[] bytes = File.ReadAllBytes(entry.Path);
            for (int damage = 0; damage < 4; damage++)
            {
                var bindings = XmlBinder.Bind([new XmlItem(DocumentReader.Read(entry.Path, bytes), XmlOptions.Default)]);
                Assert.All(bindings.Problems, problem => Assert.True(problem.Place is { Line: > 0, Column: > 0 }, problem.ToString()));
                bytes[random.Next(bytes.Length)] = bytes[random.Next(bytes.Length)];
            }
        });
    }

    private static void AssertEachCompilesAndIsServed(string[] paths)
    {
        Assert.NotEmpty(paths);
        foreach (string[] batch in paths.Chunk(FilesInABatch))
        {
            // A namespace for each file keeps it from merging with another's version of the same interface.
            var run = XmlRun.Start("", batch.Select((path, i) => XmlText.Load(path, $"Namespace:File{i}|Visibility:public")));
            GeneratorRun.AssertNone([
                .. run.Result.Diagnostics.Where(diagnostic =>
                    diagnostic.Severity > DiagnosticSeverity.Info && !IsAboutAFileWithNoInterface(diagnostic)
                ),
            ]);
            var served = Compile(run);
            Assert.All(batch.Index(), file =>
                Assert.Equal(Members(Load(file.Item)), Members(new XElement("node", served[$"File{file.Index}"])))
            );
        }
    }

    // The index counts as valid a file of another tool's type definitions, and lists of includes whose targets are in other batches.
    private static bool IsAboutAFileWithNoInterface(Diagnostic diagnostic) =>
        (diagnostic.Id == XmlRule.NotIntrospection.Id() || diagnostic.Id == XmlRule.NotIncluded.Id())
        && Members(Load(diagnostic.Location.GetLineSpan().Path)).Count == 0;

    /// <summary>Builds and loads the bindings, and returns the introspection of each stub by its namespace.</summary>
    private static ILookup<string?, XElement> Compile(GeneratorRun run)
    {
        var types = run.Load().GetTypes();
        Type[] stubs = [.. types.Where(type => type.BaseType == typeof(DBusStubBase))];
        Assert.Equal(stubs.Length, types.Count(type => type.BaseType == typeof(DBusProxyBase)));
        return stubs.ToLookup(stub => stub.Namespace, stub => XElement.Parse(Introspection(stub).Single()));
    }

    private static string[] Introspection(Type stub) =>
        (string[])
            stub.GetNestedTypes(BindingFlags.NonPublic)
                .Select(type => type.GetField("Introspection"))
                .OfType<FieldInfo>()
                .Single()
                .GetValue(null)!;

    private static XElement Load(string path)
    {
        using var reader = XmlReader.Create(
            new StringReader(File.ReadAllText(path).TrimStart()),
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Parse, XmlResolver = null }
        );
        return XElement.Load(reader);
    }

    /// <summary>Lists interfaces, members and annotations without the product's help.</summary>
    private static SortedSet<string> Members(XElement root)
    {
        string[] standard = ["Peer", "Introspectable", "Properties", "ObjectManager"];
        var interfaces = root.DescendantsAndSelf("interface")
            .Where(owner => !standard.Any(name => Name(owner) == $"org.freedesktop.DBus.{name}"))
            .ToList();
        var members =
            from owner in interfaces
            from member in owner.Elements()
            where member.Name == "method" || member.Name == "signal" || member.Name == "property"
            let arguments = member
                .Elements("arg")
                .ToLookup(
                    argument => member.Name == "method" && (string?)argument.Attribute("direction") == "out",
                    argument => (string?)argument.Attribute("type")
                )
            let shape = member.Name == "property"
                ? $"{member.Attribute("type")} {(string?)member.Attribute("access") ?? "read"}"
                : $"({string.Join(',', arguments[false])}) ({string.Join(',', arguments[true])})"
            from detail in member
                .Elements("annotation")
                .Where(IsNotImplied)
                .Select(annotation => $"{Name(annotation)} {annotation.Attribute("value")}")
                .Append(shape)
            select $"{Name(owner)} {member.Name} {Name(member)} {detail}";
        return new SortedSet<string>([.. interfaces.Select(Name), .. members], StringComparer.Ordinal);
    }

    // A stub also states these annotations for tp:deprecated and for a write-only property.
    private static bool IsNotImplied(XElement annotation) =>
        Name(annotation) != "org.freedesktop.DBus.Deprecated"
        && (Name(annotation), (string?)annotation.Parent!.Attribute("access"))
            is not
            ("org.freedesktop.DBus.Property.EmitsChangedSignal", "write");

    private static string Name(XElement element) => (string)element.Attribute("name")!;
}
