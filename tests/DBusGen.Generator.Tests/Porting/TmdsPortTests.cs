using System.Reflection;
using DBusGen.Generator.Tests.Harness;
using DBusGen.Testing;
using DBusGen.TestSupport;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tests.Porting;

public sealed class TmdsPortTests
{
    private const string TmdsUsings = "using System; using System.Threading.Tasks;\nusing Tmds.DBus;\n#pragma warning disable CS1591\n";

    [Fact]
    public async Task EachPortedFormTalksToTheServiceThatWasNotPorted()
    {
        string declarations = Read("Declarations");
        using var bus = PrivateBus.Start();

        // Tmds.DBus can call a generic method, but not serve one.
        string served = declarations
            .Replace("Task<T> GetAsync<T>", "Task<object> GetAsync")
            .Replace("Task<T> PeekAsync<T>", "Task<object> PeekAsync");
        served = served[..served.IndexOf("    public static class PlayerExtensions", StringComparison.Ordinal)] + "}";
        using IDisposable service = await RunAsync<IDisposable>(
            TestCompilation.Create(served, Read("Service")).AddReferences(Porter.TmdsLibrary),
            "Service",
            bus
        );

        string ported = (await Porter.PortAsync("IPlayer", hasTmds: true, declarations))[0];
        GeneratorRun run = GeneratorRun.Start(TestCompilation.Create(ported, Read("Client")));

        Assert.Empty(await run.AnalyzeAsync());
        Assert.Empty(await Porter.AnalyzeAsync(run.Output));
        Assert.Equal(
            """
            results: 2 2 (3, 4) (3, 4)
            arguments: 2 text 3 sent True True v [k, 1] /p
            keys: plain <5> dotted dashed 4
            variants: true "peeked"
            objects: a track Tea 5
            descriptor: 0
            signals: (5, 6) 7 (8, 9)
            properties: 1 1 display-name /source
            """,
            await RunAsync<string>(run.Output, "Client", bus)
        );
        await Verify(ported);
    }

    [Fact]
    public async Task OneInterfaceIsPortedWithItsTypesAndTheRestOfTheProgramStaysOnTmds()
    {
        string[] ported = await Porter.PortAsync(
            "IOne",
            hasTmds: true,
            TmdsUsings
                + """
                [DBusInterface("a.One")] public interface IOne : IDBusObject { Task MoveAsync(Place to); }
                [DBusInterface("a.Two")] public interface ITwo : IDBusObject { Task<ObjectPath> FindAsync(); }
                """,
            TmdsUsings + "public struct Place { public ObjectPath Path; }"
        );

        Assert.Contains("""[DBusGen.DBusInterface("a.One")] public interface IOne {""", ported[0]);
        Assert.Contains("""[DBusInterface("a.Two")] public interface ITwo : IDBusObject""", ported[0]);
        Assert.Contains("using DBusGen;", ported[1]);
        await GeneratorRun.Start(TestCompilation.Create(ported).AddReferences(Porter.TmdsLibrary)).AssertCleanAsync();
    }

    [Fact]
    public async Task AskingTmdsForAPortedInterfacesProxyIsWarnedOf()
    {
        const string Program = """
            [DBusGen.DBusInterface("a.One")] public interface IOne { }
            [DBusInterface("a.Two")] public interface ITwo : IDBusObject { }
            class User { object Use(Connection bus) => (bus.CreateProxy<IOne>("a.B", "/"), bus.CreateProxy<ITwo>("a.B", "/")); }
            """;

        IEnumerable<Diagnostic> found = await Porter.AnalyzeAsync(
            TestCompilation.Create(TmdsUsings + Program).AddReferences(Porter.TmdsLibrary)
        );

        Assert.Contains("new OneProxy(", $"{Assert.Single(found, diagnostic => diagnostic.Id == "DBUS036")}");
    }

    [Fact]
    public async Task APortBegunByHandIsWarnedOfAndFinished()
    {
        const string Begun = """
            [DBusInterface("a.Player")]
            public interface IPlayer
            {
                [return: Argument] Task<(int, int)> MeasureAsync();
                event Action<(int, int)> Moved;
                Task<Variant> GetAsync(string prop);
                Task<PlayerProperties> GetAllAsync();
                Task SetAsync(string prop, Variant val);
            }

            [DBusDictionary]
            public class PlayerProperties { public double Volume; }
            """;

        Diagnostic warning = Assert.Single(await Porter.AnalyzeAsync(TestCompilation.Create(TestCompilation.Usings + Begun)), found =>
            found.Severity == DiagnosticSeverity.Warning
        );
        string ported = (await Porter.PortAsync("IPlayer", hasTmds: false, TestCompilation.Usings + Begun))[0];

        Assert.Matches(@"DBUS034: .*GetAsync, SetAsync, GetAllAsync would call methods.*\[return: Argument\] is ignored", $"{warning}");
        Assert.Contains(
            "[return: DBusStruct]\n    Task<(int, int)> MeasureAsync();\n    event Action<int, int> Moved;\n    double Volume { get; set; }\n}",
            ported
        );
        await GeneratorRun.Start(TestCompilation.Create(ported)).AssertCleanAsync();
    }

    [Theory]
    [InlineData(
        "Task<Variant> GetAsync(string key); Task SetAsync(string key, Variant value); Task<Dictionary<string, Variant>> GetAllAsync();",
        false,
        ""
    )]
    [InlineData("Task<Variant> GetAsync(string prop); Task SetAsync(string prop, Variant val);", false, "")]
    [InlineData("Task<Point> LocateAsync();", false, "")]
    [InlineData("Task<Point> LocateAsync();", true, "DBUS035")]
    [InlineData("event Action<(int, int)> Moved;", false, "DBUS035")]
    [InlineData("[DBusDictionary] public class Hints { public string? _desktop_entry; }", false, "DBUS035")]
    public async Task WhatMayBeRightGetsAtMostASuggestion(string members, bool hasTmds, string expected)
    {
        Compilation compilation = TestCompilation
            .Create(
                TestCompilation.Usings
                    + $$"""[DBusStruct] public record Point(int X, int Y); [DBusInterface("a.B")] public interface IB { {{members}} }"""
            )
            .AddReferences(hasTmds ? [Porter.TmdsLibrary] : []);

        IEnumerable<Diagnostic> found = await Porter.AnalyzeAsync(compilation);

        Assert.Equal(expected, string.Join(' ', found.Select(diagnostic => diagnostic.Id)));
        Assert.All(found, diagnostic => Assert.Equal(DiagnosticSeverity.Info, diagnostic.Severity));
    }

    [Theory]
    [InlineData("Task<IDisposable> WatchSeekedAsync(Action<long> handler);", "A signal is an event")]
    [InlineData("Task<IB> FindAsync();", "[DBusObject(typeof(IB))]")]
    public async Task AnErrorSaysWhatTakesTheShapesPlace(string member, string advice)
    {
        GeneratorRun run = GeneratorRun.Start(
            TestCompilation.Create(TestCompilation.Usings + $$"""[DBusInterface("a.B")] public interface IB { {{member}} }""")
        );

        IEnumerable<Diagnostic> errors = await run.AnalyzeAsync();

        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.Contains(advice, $"{error}"));
    }

    private static string Read(string name) => File.ReadAllText(Path.Join(AppContext.BaseDirectory, "Porting", "Programs", $"{name}.cs"));

    private static Task<T> RunAsync<T>(Compilation compilation, string program, PrivateBus bus)
    {
        using var image = new MemoryStream();
        var result = compilation.WithAssemblyName(program).Emit(image);
        Assert.True(result.Success, string.Join('\n', result.Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)));
        image.Position = 0;
        Assembly assembly = System.Runtime.Loader.AssemblyLoadContext.Default.LoadFromStream(image);
        return ((Task<T>)assembly.GetType($"Legacy.{program}")!.GetMethod("RunAsync")!.Invoke(null, [bus.Address])!).Guarded();
    }
}
