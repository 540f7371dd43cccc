using DBusGen.Generator.Tests.Harness;
using DBusGen.Generator.Tests.Xml;

namespace DBusGen.Generator.Tests.Generation;

/// <summary>C# that is rare but valid builds with no warning, in the generated code or elsewhere.</summary>
public sealed class UnusualDeclarationTests
{
    private const string Interface = "[DBusInterface(\"a.b\")] public interface IA";
    private const string Experimental = "System.Diagnostics.CodeAnalysis.Experimental";
    private const string Converters = """
        [DBusConverter(typeof(C<int?>)), DBusConverter(typeof(C<float>)), DBusConverter(typeof(C<decimal>)), DBusConverter(typeof(C<char>)), DBusConverter(typeof(C<nint>))]
        [DBusConverter(typeof(C<object>)), DBusConverter(typeof(C<int[,]>)), DBusConverter(typeof(C<DateTime>)), DBusConverter(typeof(C<DayOfWeek?>)), DBusConverter(typeof(C<Uri?>))]
        """;

    private const string Converter =
        "class C<T> : IDBusConverter<T, string> { public static string ToWire(T value) => \"\"; public static T FromWire(string value) => default!; }";

    [Theory]
    [InlineData(
        "void M(IEnumerable<string?> a, IList<(int A, string? B)> b, ICollection<string?[]?> c, ISet<(int, int)> d, IReadOnlyDictionary<string, string?[]?>? e);"
    )]
    [InlineData(
        "IReadOnlyList<IReadOnlyList<ValueTuple<int>>> P { get; set; } ImmutableArray<ImmutableArray<string?>> Q { get; } Memory<bool> R { get; set; } ImmutableDictionary<double, Memory<string>> S { get; }"
    )]
    [InlineData(
        "void M(int var, int _, int await, int async, int nameof, int global, int dynamic, int record, int scoped, int field, int args, int method, int Emit, int InvokeM);"
    )]
    [InlineData(
        "int value { get; set; } int value0 { get; } int bag { get; } int field { get; set; } int var { get; } event Action handler; event Action<int> proxy; void global(); int required { get; } int file { get; } int partial { get; } void async();"
    )]
    [InlineData(
        "int Wire { get; } int Wire2 { get; } void Wire3(int Wire4); delegate void D(int Wire5, int destination, int destination2); event D Wire6;"
    )]
    [InlineData(
        "void Finalize(int a); bool Equals(int a); int GetHashCode { get; } event Action MemberwiseClone; void Dispose(); void Deconstruct();"
    )]
    [InlineData(
        "[DBusMember(\"Size\")] int Größe { get; } [DBusMember(\"Go\")] void 行く(int 数, int a\u0301, int b\u203Fc); delegate void D(int 数, int _, int __); [DBusMember(\"E\")] event D Событие;"
    )]
    [InlineData(
        "void M(int[] a); void M(params string[] a); void M(ObjectPath a); void M(string a); void M(Variant a); void M(int a = 1, int b = 2);"
    )]
    [InlineData(
        "void M(double a = -0.0, double b = double.Epsilon, ulong c = ulong.MaxValue, int d = int.MinValue, short e = -1, ReadOnlyMemory<byte> f = default, (int, int) g = default, string h = \"\\ud800\\0\");"
    )]
    [InlineData("void M([Optional, DefaultParameterValue(5)] long a, [Optional] string b, [Optional] DBusCallContext c);")]
    [InlineData("void M([Optional, DefaultParameterValue(\"/a\")] ObjectPath a);")]
    [InlineData("void M([Optional, DefaultParameterValue(5)] Variant a);")]
    [InlineData("int P { [Obsolete(\"x\", DiagnosticId = \"OLD1\")] get; [Obsolete(\"x\", DiagnosticId = \"OLD2\")] set; }")]
    [InlineData(
        "[System.Diagnostics.CodeAnalysis.AllowNull] string P { get; set; } [return: System.Diagnostics.CodeAnalysis.NotNull] string? M([System.Diagnostics.CodeAnalysis.NotNullWhen(true)] string? a);"
    )]
    [InlineData("[System.Diagnostics.CodeAnalysis.DoesNotReturn] void Quit();")]
    [InlineData(
        "delegate void D<in T>(T a, int b = 3); event D<string> E; event Action<int, int, int, int, int, int, int, int, int, int, int, int, int, int, int, int> F;"
    )]
    [InlineData("Task<(int Item1, int Item2)> A(); ValueTask<((int, int) X, (int Y, int Z))> B(); (string result, string writer) C();")]
    [InlineData("class PropertySet; enum SignalSet { A } enum Wire { A } Wire P { get; } event Action<SignalSet> E;")]
    [InlineData(
        "int P { get => 1; } int Q { get => 1; set { } } event Action E { add { } remove { } } static event Action? S { add { } remove { } }"
    )]
    public Task MembersBuild(string members) => AssertBuildsAsync($"{Interface} {{ {members} }}");

    [Theory]
    [InlineData(
        "void M(int? a = null, int? b = 3, float c = 1.5f, decimal d = -1.5m, char e = '\\'', nint f = -5, object? g = null, DayOfWeek? h = DayOfWeek.Monday, DateTime i = default, char j = '\\u2028');"
    )]
    [InlineData(
        "int?[] A(int?[][] a, List<int?> b, IEnumerable<int?> c, int[][,] d, IEnumerable<int[,]> e, Uri?[] f, IList<Uri?> g, IEnumerable<object> h); int? P { get; set; } Uri? Q { get; set; }"
    )]
    [InlineData(
        "event EventHandler<object> E; event Action<object, int> F; Dictionary<char, int?> P { get; } SortedDictionary<DateTime, int> Q { get; }"
    )]
    public Task ConvertedMembersBuild(string members) => AssertBuildsAsync($"{Converter} {Converters} {Interface} {{ {members} }}");

    [Theory]
    [InlineData(
        "[DBusDictionary] public class S(double a = 1.5, object? b = null, long c = long.MaxValue) { public int A { get; } = (int)a; public int B { get; } = b is null ? 1 : 0; public int C { get; } = (int)c; }"
    )]
    [InlineData(
        "[DBusStruct] public class S { public S(int a, string b) { } public S(string b, int a) { } public int A { get; } public string B { get; } = \"\"; }"
    )]
    [InlineData(
        "[DBusStruct] public class S { public S(int a, int x = 0) { } public S(int a, string x = \"\") { } public int A { get; } }"
    )]
    [InlineData("[DBusStruct] public class S { public S(long a) { } [Obsolete(\"no\", true)] public S(int a) { } public int A { get; } }")]
    [InlineData("[DBusStruct] public class S { public S(params int[] a) => A = a; public int[] A { get; } }")]
    [InlineData("[DBusStruct] public readonly record struct S(in int A, params string[] B);")]
    [InlineData(
        "[DBusStruct] public record S(int A) { public S(S other) => A = other.A; public S() : this(1) { } public static int Z { get; set; } public int this[int i] => i; public const int K = 1; }"
    )]
    [InlineData(
        "public abstract record B(int A) { public abstract string N { get; init; } } [DBusStruct] public sealed record S(int A, string N, int C) : B(A);"
    )]
    [InlineData(
        "public class B { public virtual int A { get; set; } } [DBusStruct] public class S : B { public override required int A { get; set; } }"
    )]
    [InlineData(
        "public class B { public required int A { get; set; } } [DBusDictionary] public class S : B { [System.Diagnostics.CodeAnalysis.SetsRequiredMembers] public S() { } public int C { get; init; } }"
    )]
    [InlineData(
        "[DBusDictionary] public struct S { public S() { } public int A { get; init; } = 4; public required int B; public (int X, int Y)? C; public ImmutableArray<int>? D; public SafeHandle? E; public DayOfWeek? F; }"
    )]
    [InlineData(
        "[DBusDictionary] public record S(int? Var, int? _, int? Not, int? And, int? When, int? Or, int? Await, int? Nameof, string? ReadString, int? Global);"
    )]
    [InlineData(
        "[DBusDictionary] public record G<T>(T? A, T B) where T : struct; [DBusDictionary] public record H<T>(T? A); [DBusStruct] public record S(G<int> A, H<int> B, H<string> C);"
    )]
    [InlineData(
        "public class O<T> { [DBusStruct] public record I(T A); public enum E { A } } [DBusStruct] public record S(O<int>.I A, O<string>.I B, O<(int, int)>.E C);"
    )]
    [InlineData("[DBusStruct] public record S(int A); public static class SVariantExtensions;")]
    [InlineData(
        "[DBusStruct] public record S(O.I A, O_I B); public class O { [DBusStruct] public record I(int A); } [DBusStruct] public record O_I(int A);"
    )]
    [InlineData(
        "[DBusStruct] public class S { public int A { [Obsolete(\"x\", DiagnosticId = \"OLD1\")] get; [Obsolete(\"x\", DiagnosticId = \"OLD2\")] set; } }"
    )]
    [InlineData(
        "[DBusDictionary] public class S { [DBusUnknownKeys, Obsolete(\"x\", DiagnosticId = \"OLD1\")] public Dictionary<string, Variant>? A { get; set; } }"
    )]
    [InlineData($"public enum E {{ A, [{Experimental}(\"NEW1\")] B }} [DBusDictionary] public record S(E A = (E)1);")]
    [InlineData(
        "[DBusConverter(typeof(C))] public class S; class C : IDBusConverter<S, int> { [Obsolete(\"x\", DiagnosticId = \"OLD1\")] public static int ToWire(S s) => 1; public static S FromWire(int s) => new(); }"
    )]
    [InlineData(
        "[DBusConverter(typeof(S))] public readonly record struct S(int A) : IDBusConverter<S, Variant> { public static Variant ToWire(S s) => s.A; public static S FromWire(Variant s) => new(s.GetInt32()); }"
    )]
    [InlineData(
        "[DBusStruct] public class S { private int _a; public ref int R => ref _a; public volatile int V; public event Action E { add { } remove { } } }"
    )]
    [InlineData("[DBusStruct] public class S(int a) { public int A { get; [Obsolete(\"no\", true)] set; } = a; }")]
    [InlineData("[DBusEnum(ByName = true)] public enum S : byte { ToString, Equals, name, value, _ }")]
    public Task TypesBuild(string types) =>
        AssertBuildsAsync($"{types} {Interface} {{ S M(S a, IEnumerable<S> b); S P {{ get; set; }} event Action<S> E; }}");

    [Theory]
    [InlineData(
        $"public partial class @record {{ public partial class @file {{ public partial class @required {{ {Interface} {{ void M(); }} }} }} }}"
    )]
    [InlineData($"public readonly ref partial struct O {{ {Interface} {{ int P {{ get; }} }} }}")]
    [InlineData($"public partial interface IO {{ {Interface} {{ int P {{ get; }} }} }}")]
    [InlineData($"public partial class Wire {{ public partial class PropertySet {{ {Interface} {{ int P {{ get; }} }} }} }}")]
    [InlineData(
        "public partial class O { [DBusInterface(\"a.b\")] private protected interface IA { void M(); } [DBusInterface(\"a.c\")] protected interface IB { event Action E; } }"
    )]
    [InlineData($"[Obsolete] public partial class O {{ {Interface} {{ void M(); }} }}")]
    [InlineData(
        $"[assembly: CLSCompliant(true)] [CLSCompliant(false)] {Interface} {{ uint M(uint a); ulong P {{ get; }} event Action<uint> E; }} [DBusStruct] public record S(int A);"
    )]
    [InlineData($"[assembly: CLSCompliant(true)] {Interface} {{ int M(int a); int P {{ get; }} event Action<int> E; }}")]
    [InlineData($"[assembly: {Experimental}(\"NEW1\")] {Interface} {{ int M(int a); }}")]
    [InlineData(
        $"{Interface} {{ void M(); int P {{ get; }} }} [DBusInterface(\"a.c\")] public interface IB : IA {{ void IA.M() {{ }} abstract int IA.P {{ get; }} }}"
    )]
    [InlineData(
        $"{Interface} {{ event Action E; int P {{ get; }} }} [DBusInterface(\"a.c\")] public interface IB : IA {{ new event Action E; event Action AE; int AP {{ get; }} new int P {{ get; }} }}"
    )]
    [InlineData(
        $"{Interface} {{ void M(); }} namespace X {{ [DBusInterface(\"a.c\")] public interface IA : global::IA {{ new void M(); }} }} [DBusInterface(\"a.d\")] public interface I; [DBusInterface(\"a.e\")] public interface I_1;"
    )]
    [InlineData(
        "[DBusInterface(\"a.b\")] public interface IOnE { event Action EStub; void InvokeStub(); } [DBusInterface(\"a.c\")] public interface IInvoke { void Stub(); }"
    )]
    [InlineData(
        "[DBusError(\"a.b\")] public class E : Exception { public E(string message, int a = 0) { } public E(string message, long b = 0) { } }"
    )]
    [InlineData(
        "[DBusError(\"a.b\")] public class E(string? message = null, Exception? inner = null) : Exception(message, inner); [DBusError(\"a.c\")] public sealed class F(string @string) : E(@string);"
    )]
    [InlineData("[DBusError(\"a.b\")] public class E(string message) : DBusException(\"a.b\", message);")]
    public Task DeclarationsBuild(string source) => AssertBuildsAsync(source);

    [Fact]
    public async Task ATypeFromAnExperimentalAssemblyBuilds()
    {
        var library = TestCompilation.Library(
            "Library",
            $"{TestCompilation.Usings}[assembly: {Experimental}(\"NEW1\")] [DBusStruct] public record S(int A);"
        );

        await GeneratorRun.Start($"#pragma warning disable NEW1\n{Interface} {{ S M(); }}", library).AssertCleanAsync();
    }

    [Fact]
    public async Task DictionaryTypesThatShareMembersAreNotWalkedOnceForEachPath()
    {
        string types = string.Concat(
            Enumerable.Range(0, 40).Select(i => $"[DBusDictionary] private record D{i}(D{i + 1}? A, D{i + 1}? B); ")
        );

        await AssertBuildsAsync(
            $"public partial class O {{ {types} [DBusDictionary] private record D40; [DBusInterface(\"a.b\")] private interface IA {{ D0 M(); }} }}"
        );
    }

    [Theory]
    [InlineData("SupportedOSPlatform(\"linux\")", "CA1416")]
    [InlineData("ObsoletedOSPlatform(\"linux\")", "CA1422")]
    [InlineData("RequiresPreviewFeatures", "CA2252")]
    public void PlatformWarningsAreLeftToTheUsersOwnCode(string attribute, string id) =>
        Assert.Matches(
            $"#pragma warning disable .*{id}",
            GeneratorRun
                .Start($"[System.Runtime.Versioning.{attribute}] {Interface} {{ void M(); }}")
                .Sources.Single(source => source.Key.StartsWith("IA.", StringComparison.Ordinal))
                .Value
        );

    private static async Task AssertBuildsAsync(string source) => (await GeneratorRun.Start(source).AssertCleanAsync()).Load();
}
