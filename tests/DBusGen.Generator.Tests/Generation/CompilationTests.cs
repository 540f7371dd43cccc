using DBusGen.Generator.Tests.Harness;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DBusGen.Generator.Tests.Generation;

/// <summary>Awkward but valid declarations give code that compiles with no warning.</summary>
public sealed class CompilationTests
{
    private const string Interface = "[DBusInterface(\"a.b\")] public interface IA";

    [Theory]
    [InlineData("")]
    [InlineData("void M(int request, int reader, int writer, string Wire, int _target, int value, int scope, CancellationToken request2);")]
    [InlineData(
        "int @class(int @int, string @this, DBusCallContext @event = default); int @base { get; set; } event Action @null; (int @in, int @out) @new();"
    )]
    [InlineData("string Path { get; } void Connection(); void Connection(int a); event Action Destination; int CallDefaults { set; }")]
    [InlineData(
        "int Properties { get; } event Action Signals; Task CachePropertiesAsync(DBusCallContext call = default); void PropertyChanged(int a = 1);"
    )]
    [InlineData(
        "string ToString(); int GetType { get; } event Action Equals; void AProxy(); int PropertySet { get; } int PropertySnapshot { get; } int GetAllAsync { get; } int WatchAllAsync { get; } int Create { get; } int CreateProxy { get; } event Action SignalSet;"
    )]
    [InlineData(
        "int Wire { get; } int Contract { get; } void Invoke(); void ReadProperty(); event Action Emit; int _proxy { get; } void Create(); string InterfaceName { get; }"
    )]
    [InlineData("delegate void D(string destination, int Emit, int Wire, int sender, params int[] rest); event D E;")]
    [InlineData("delegate void D(int a_b, int aB, int rest, int item1, int _, int x = 3); event D E;")]
    [InlineData("event EventHandler A; event EventHandler<int>? B; event Action<(int X, int Y)> C; event Action<int, string?> D;")]
    [InlineData("Task<string?> M(string? a, List<string?>? b, (string? X, int[]?) c, string?[]?[] d); string? P { get; set; }")]
    [InlineData(
        "(int, int, int, int, int, int, int, int H, int, int, int, int, int, int, int, string P) M(ValueTuple<int> a, IList<(int A, int B)> b);"
    )]
    [InlineData(
        "void M(bool a = true, string b = \"\\\"\\u2028\", double c = double.NaN, double d = -1e300, long e = long.MinValue, DayOfWeek f = DayOfWeek.Friday, DayOfWeek g = (DayOfWeek)(-2), ObjectPath h = default, string? i = null, byte j = 7, params int[] rest);"
    )]
    [InlineData("void M([Optional] int a, int b);")]
    [InlineData(
        "void M(SafeHandle a, int b); void M(Microsoft.Win32.SafeHandles.SafeFileHandle a, long b); System.Net.Sockets.SafeSocketHandle[] P { get; }"
    )]
    [InlineData(
        "[Obsolete] void A(); [Obsolete(\"x\\n\", DiagnosticId = \"OLD1\")] int B { get; set; } [System.Diagnostics.CodeAnalysis.Experimental(\"NEW1\")] event Action C;"
    )]
    [InlineData(
        "void M() { } sealed void Twice(float unsupported) { } static int Helper() => 1; private void Hidden(object a) { } const int Limit = 1;"
    )]
    [InlineData(
        "int X { get; } [DBusProperty] ValueTask SetXAsync(int Properties, CancellationToken token); [DBusProperty] Task<(int, int)> GetY();"
    )]
    [InlineData(
        "[DBusAnnotation(\"a\\\"\\\"\\\"\", \"\\n\\u2028\\u0085*/\\0\")] void M([DBusAnnotation(\"\", \"\")] int a); [DBusMember(\"a-b \\\"<\\u2028\")] int P { get; }"
    )]
    public async Task MembersCompile(string members) =>
        AssertHasBindings(await GeneratorRun.Start($"{Interface} {{ {members} }}").AssertCleanAsync());

    [Theory]
    [InlineData("[DBusStruct] public record S(int Reader, int reader, int Value, int _, int @class, int Class, int Count);")]
    [InlineData(
        "[DBusDictionary] public record S(int Key, int? Scope, int HasKey, string? Entry, int I = 4, Variant Defaults = default) { public int Sent { get; init; } }"
    )]
    [InlineData("[DBusDictionary] public struct S { public ObjectPath? A; public Variant? B; public int C; }")]
    [InlineData("[DBusDictionary] public class S;")]
    [InlineData(
        "[DBusDictionary] public class S { [DBusUnknownKeys] public required IReadOnlyDictionary<string, Variant> All { get; init; } }"
    )]
    [InlineData("[DBusStruct] public class S(int a) { public required int A { get; init; } = a; public int Twice => A * 2; }")]
    [InlineData(
        "[DBusStruct] public class S { public S(IEnumerable<int> items, object? tag = null) => Items = [.. items]; public IReadOnlyList<int> Items { get; } }"
    )]
    [InlineData("[DBusStruct] public record G<T>(T A, List<T> B); [DBusStruct] public record S(G<G<string?>> A, G<(int X, int Y)> B);")]
    [InlineData("[DBusEnum(ByName = true)] public enum S : ulong { @class = ulong.MaxValue, Same = @class, [Obsolete] Old = 1 }")]
    [InlineData("[DBusEnum(ByName = true)] public enum S : sbyte { }")]
    [InlineData(
        "[DBusConverter(typeof(C))] public class S; class C : IDBusConverter<S, S2> { static S2 IDBusConverter<S, S2>.ToWire(S value) => new(1); static S IDBusConverter<S, S2>.FromWire(S2 value) => new(); } [DBusStruct] record S2(int A);"
    )]
    public async Task TypesCompile(string types) =>
        AssertHasBindings(
            await GeneratorRun
                .Start(
                    $"{types} {Interface} {{ S M(S a, IEnumerable<S> b); S P {{ get; set; }} event Action<S> E; }} static class Use {{ static S Trip(S s) => s.ToVariant().ToS(); }}"
                )
                .AssertCleanAsync()
        );

    [Theory]
    [InlineData($"namespace @namespace.@class {{ {Interface} {{ void M(); }} }}", "namespace.class.AProxy", Accessibility.Public)]
    [InlineData($"public class Outer {{ {Interface} {{ void M(); }} }}", "AProxy", Accessibility.Public)]
    [InlineData($"internal class Outer {{ {Interface} {{ void M(); }} }}", "AProxy", Accessibility.Internal)]
    [InlineData(
        $"public static partial class Outer {{ public partial record struct Inner {{ {Interface}; }} }}",
        "Outer+Inner+AProxy",
        Accessibility.Public
    )]
    [InlineData(
        "public partial class Outer { [DBusStruct] private record S(int A); [DBusInterface(\"a.b\")] private interface IA { S P { get; } } }",
        "Outer+AProxy",
        Accessibility.Private
    )]
    [InlineData("[DBusInterface(\"a.b\")] interface Inventory;", "InventoryProxy", Accessibility.Internal)]
    [InlineData($"{Interface}; internal partial class AProxy {{ public int Extra => 1; }}", "AProxy", Accessibility.Internal)]
    [InlineData($"[Obsolete(\"old\")] {Interface} {{ void M(); }}", "AProxy", Accessibility.Public)]
    public async Task TheClassesGoBesideTheInterface(string source, string name, Accessibility accessibility)
    {
        GeneratorRun run = await GeneratorRun.Start(source).AssertCleanAsync();

        Assert.Equal(accessibility, run.Output.GetTypeByMetadataName(name)?.DeclaredAccessibility);
    }

    [Theory]
    [InlineData("None", false, false)]
    [InlineData("Proxy", true, false)]
    [InlineData("Stub", false, true)]
    public async Task GenerateChoosesTheClasses(string generate, bool hasProxy, bool hasStub)
    {
        GeneratorRun run = await GeneratorRun
            .Start($"[DBusInterface(\"a.b\", Generate = DBusGenerate.{generate})] public interface IA {{ int P {{ get; }} }}")
            .AssertCleanAsync();

        Assert.Equal(
            (hasProxy, hasStub),
            (run.Output.GetTypeByMetadataName("AProxy") is not null, run.Output.GetTypeByMetadataName("AStub") is not null)
        );
    }

    [Fact]
    public async Task InheritedMembersOfTheSameNameStayReachable() =>
        await GeneratorRun
            .Start(
                """
                [DBusInterface("a.left")] public interface ILeft : INotifyPropertyChanged { void M(List<(int A, int B)> a); int P { get; } event Action E; }
                [DBusInterface("a.right")] public interface IRight { int M(List<(int, int)>? a); void M(int a); string P { get; set; } event Action<int> E; }
                public interface IMarker;
                [DBusInterface("a.both")] public interface IBoth : ILeft, IRight, IMarker { new void P(); }
                static class Use
                {
                    static object All(BothProxy proxy, BothStub stub)
                    {
                        proxy.M(1);
                        stub.EmitETo(":1.1");
                        stub.EmitRightETo(":1.1", 1);
                        return (proxy.Properties.P, proxy.Properties.RightP, proxy.Signals.E, proxy.Signals.RightE);
                    }
                }
                """
            )
            .AssertCleanAsync();

    [Fact]
    public async Task UserTypesMayBeNamedLikeOursOrTheFrameworks() =>
        AssertHasBindings(
            await GeneratorRun
                .Start(
                    """
                    namespace Mine
                    {
                        public class System; public class DBusGen; public class Task; public class Action; public class Marshalling; public class DBusProxyBase; public class Exception;
                        [global::DBusGen.DBusStruct] public record Variant(int A);
                        [global::DBusGen.DBusStruct] public record Wire(Variant A);
                        [global::DBusGen.DBusStruct] public record Int32(Wire A, int B);
                        [global::DBusGen.DBusStruct] public record PropertySet(Int32 A);
                        [DBusInterface("a.b")] public interface IA { ValueTask<Wire> M(Variant a, global::DBusGen.Variant b); PropertySet P { get; set; } event global::System.Action<Int32> E; }
                    }
                    """
                )
                .AssertCleanAsync()
        );

    [Fact]
    public async Task NamesThatDifferOnlyInCaseGetTheirOwnFiles()
    {
        GeneratorRun run = await GeneratorRun
            .Start("[DBusInterface(\"a.b\")] interface IUrl; [DBusInterface(\"a.c\")] interface IURL;")
            .AssertCleanAsync();

        Assert.Equal(2, run.Sources.Keys.Count(name => name.Contains("Bindings", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(Examples.Player)]
    [InlineData(
        "[DBusDictionary] public class S { public string A; public int[] B { get; set; } } [DBusInterface(\"a.b\")] public interface IA { S P { get; set; } event Action<string> E; }"
    )]
    public async Task NullableMayBeOff(string source) =>
        AssertHasBindings(
            await GeneratorRun
                .Start(
                    TestCompilation
                        .Create(TestCompilation.Usings + source)
                        .WithOptions(TestCompilation.Options.WithNullableContextOptions(NullableContextOptions.Disable))
                )
                .AssertCleanAsync()
        );

    [Fact]
    public async Task AFriendAssemblysErrorMapCausesNoWarningAndItsErrorsAreMapped()
    {
        MetadataReference friend = TestCompilation.Library(
            "Friend",
            TestCompilation.Usings
                + """
                [assembly: System.Runtime.CompilerServices.InternalsVisibleTo("Test")]
                [DBusError("a.Shared")] internal class SharedException(string message) : Exception(message);
                """
        );
        MetadataReference stranger = TestCompilation.Library(
            "Stranger",
            TestCompilation.Usings
                + """
                [DBusError("a.Secret")] internal class SecretException(string message) : Exception(message);
                """
        );

        GeneratorRun run = await GeneratorRun.Start(Examples.Player, friend, stranger).AssertCleanAsync();

        string map = run.Sources["DBusGen.Generated.AssemblyErrorMap.g.cs"];
        Assert.Contains("a.Shared", map, StringComparison.Ordinal);
        Assert.DoesNotContain("a.Secret", map, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnErrorClassThatTwoReferencesBothDeclareIsLeftOut()
    {
        const string Source =
            TestCompilation.Usings + "[DBusError(\"a.Twice\")] public class TwiceException(string message) : Exception(message);";

        GeneratorRun run = await GeneratorRun
            .Start("", TestCompilation.Library("One", Source), TestCompilation.Library("Two", Source))
            .AssertCleanAsync();

        Assert.DoesNotContain("a.Twice", Assert.Single(run.Sources).Value, StringComparison.Ordinal);
    }

    [Fact]
    public void AProjectWithoutTheRuntimeGetsNothing() =>
        Assert.Empty(GeneratorRun.Start(TestCompilation.Create("class A;").RemoveReferences(TestCompilation.References[^1])).Sources);

    [Fact]
    public void AProjectInOlderCSharpThatOnlyReferencesTheRuntimeGetsNothing() =>
        Assert.Empty(
            GeneratorRun
                .Start(
                    TestCompilation
                        .Create()
                        .AddSyntaxTrees(CSharpSyntaxTree.ParseText("class A { }", new CSharpParseOptions(LanguageVersion.CSharp9)))
                )
                .Sources
        );

    private static void AssertHasBindings(GeneratorRun run)
    {
        string bindings = Assert.Single(run.Sources, source => source.Key.Contains(".Bindings.", StringComparison.Ordinal)).Value;
        Assert.DoesNotContain(nameof(NotSupportedException), bindings, StringComparison.Ordinal);
    }
}
