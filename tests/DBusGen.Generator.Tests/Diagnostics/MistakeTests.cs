using System.Globalization;
using DBusGen.Generator.Tests.Harness;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace DBusGen.Generator.Tests.Diagnostics;

/// <summary>Each example marks the place of its one diagnostic with [| and |].</summary>
public sealed class MistakeTests
{
    private const string Interface = "[DBusInterface(\"a.b\")] public interface IA";

    [Theory]
    [InlineData("DBUS001", "void M([|object|] a);")]
    [InlineData("DBUS001", "void M([|dynamic|] a);")]
    [InlineData("DBUS001", "[|Task<List<(int, decimal)>>|] M();")]
    [InlineData("DBUS001", "void M([|int[,]|] a);")]
    [InlineData("DBUS001", "void M(scoped [|Span<byte>|] a);")]
    [InlineData("DBUS001", "unsafe void M([|int*|] a);")]
    [InlineData("DBUS001", "[|DateTime|] P { get; set; }")]
    [InlineData("DBUS001", "[|Task<int>|] P { get; }")]
    [InlineData("DBUS001", "[|Task<Task>|] M();")]
    [InlineData("DBUS001", "void M([|ValueTuple|] a);")]
    [InlineData("DBUS001", "void M([|IA|] a);")]
    [InlineData("DBUS001", "void M([|Queue<int>|] a);")]
    [InlineData("DBUS001", "[|IAsyncEnumerable<int>|] M();")]
    [InlineData("DBUS001", "event [|Action<object>|] E;")]
    [InlineData("DBUS001", "event [|PropertyChangedEventHandler|] PropertyChanged;")]
    [InlineData("DBUS001", "enum Small : sbyte { A } void M([|Small|] a);")]
    [InlineData("DBUS001", "[DBusProperty] Task SetXAsync([|float|] value);")]
    [InlineData("DBUS001", "[|float|] Wire { get; }")]
    [InlineData("DBUS001", "void Path([|float|] a);")]
    [InlineData(
        "DBUS001",
        "class C : IDBusConverter<object, int> { public static int ToWire(object o) => 1; public static object FromWire(int i) => i; } [DBusConverter(typeof(C))] void M([|dynamic|] a);"
    )]
    [InlineData("DBUS002", "class Args : EventArgs { } event [|EventHandler<Args>|] E;")]
    [InlineData("DBUS003", "[|Task<int?[]>|] M();")]
    [InlineData("DBUS005", "[|Dictionary<Variant, int>|] P { get; }")]
    [InlineData("DBUS005", "void M([|IDictionary<byte[], int>|] a);")]
    [InlineData("DBUS006", "void M([|int[][][][][][][][][][][][][][][][][][][][][][][][][][][][][][][][][]|] a);")]
    [InlineData("DBUS007", "[[|DBusSignature(\"ii\")|]] void M(int a, uint b, CancellationToken token);")]
    [InlineData("DBUS007", "[return: [|DBusSignature(\"(ii)\")|]] Task<(int, int)> M();")]
    [InlineData("DBUS007", "void M([[|DBusSignature(\"o\")|]] string a);")]
    [InlineData("DBUS007", "[[|DBusSignature(\"not one\")|]] int P { get; }")]
    [InlineData("DBUS007", "[[|DBusSignature(\"s\")|]] event Action E;")]
    [InlineData("DBUS022", "[DBusProperty(EmitsEveryValue = true)] int [|P|] { set; }")]
    [InlineData("DBUS022", "[DBusProperty(EmitsEveryValue = true)] Task<int> [|GetPAsync|]();")]
    [InlineData("DBUS022", "[DBusProperty(EmitsEveryValue = true, EmitsChanged = DBusEmitsChanged.Invalidates)] int [|P|] { get; }")]
    [InlineData("DBUS008", "void [|Größe|]();")]
    [InlineData("DBUS008", "[[|DBusMember(\"a-b\")|]] event Action E;")]
    [InlineData("DBUS008", "[[|DBusMember(\"\")|]] int P { get; }")]
    [InlineData("DBUS008", "[[|DBusMember(null!)|]] void M();")]
    [InlineData("DBUS009", "void M(int[] a); void [|M|](List<int> a);")]
    [InlineData("DBUS009", "void M(); void [|M|](CancellationToken token);")]
    [InlineData("DBUS009", "int P { get; } [DBusMember(\"P\")] int [|Q|] { get; }")]
    [InlineData("DBUS009", "event Action E; [DBusMember(\"E\")] event Action [|F|];")]
    [InlineData("DBUS009", "int P { get; } [DBusProperty] Task<int> [|GetPAsync|]();")]
    [InlineData("DBUS010", "bool M(out string? [|a|]);")]
    [InlineData("DBUS010", "void M(ref CancellationToken [|a|]);")]
    [InlineData("DBUS010", "delegate void D(ref int [|a|]); event D E; event D F;")]
    [InlineData("DBUS011", "T? [|M|]<T, U>(U? a, List<T> b) where T : class where U : struct;")]
    [InlineData("DBUS012", "void M(CancellationToken [|a|], DBusCallContext b);")]
    [InlineData("DBUS012", "event [|Action<CancellationToken>|] E;")]
    [InlineData("DBUS015", "int [|P|] { get; init; }")]
    [InlineData("DBUS015", "ref readonly int [|M|]();")]
    [InlineData("DBUS015", "static abstract void [|M|]();")]
    [InlineData("DBUS015", "internal void [|M|]();")]
    [InlineData("DBUS016", "[DBusProperty] int [|GetX|]();")]
    [InlineData("DBUS016", "[DBusProperty] Task [|GetAsync|]();")]
    [InlineData("DBUS016", "[DBusProperty] Task<int> [|GetXAsync|](int index);")]
    [InlineData("DBUS016", "[DBusProperty] Task<int> GetXAsync(); [DBusProperty] Task [|SetXAsync|](long value);")]
    [InlineData("DBUS018", "void M([|Microsoft.Win32.SafeHandles.SafeHandleMinusOneIsInvalid|] a);")]
    [InlineData("DBUS018", "void M([|SortedDictionary<SafeHandle, int>|] a, SortedDictionary<DayOfWeek, int> b);")]
    [InlineData(
        "DBUS022",
        "[DBusProperty, DBusMember(\"a\")] Task<int> GetXAsync(); [DBusProperty, DBusMember(\"b\")] Task [|SetXAsync|](int value);"
    )]
    [InlineData("DBUS023", "[[|DBusConverter(typeof(List<>))|]] void M(DateTime a, DateTime b);")]
    [InlineData("DBUS025", "[Obsolete(\"no\", true)] void [|M|]();")]
    [InlineData("DBUS025", "int [|P|] { get; [Obsolete(\"no\", true)] set; }")]
    public Task AMistakeInAMemberIsReportedOnceAtItsPlace(string id, string members) => AssertOneAsync(id, $"{Interface} {{ {members} }}");

    [Theory]
    [InlineData("DBUS001", "[DBusStruct] public record S([|float|] A);")]
    [InlineData("DBUS001", "[DBusDictionary] public class S { public [|float?|] A; }")]
    [InlineData("DBUS001", "[DBusEnum] public enum [|S|] : sbyte { A }")]
    [InlineData("DBUS001", "[DBusStruct] public record G<T>(T A, [|char|] B); [DBusStruct] public record S(G<int> A);")]
    [InlineData("DBUS001", "[DBusStruct] public record G<T>(T A); [DBusStruct] public record S([|G<char>|] A);")]
    [InlineData("DBUS004", "[DBusStruct] public record S([|T|] A); [DBusStruct] public record T(List<S> B);")]
    [InlineData("DBUS004", "[DBusDictionary] public record S([|S?|] Parent, int A);")]
    [InlineData(
        "DBUS004",
        "[DBusConverter(typeof(C))] public class [|S|]; class C : IDBusConverter<S, S[]> { public static S[] ToWire(S s) => [s]; public static S FromWire(S[] s) => s[0]; }"
    )]
    [InlineData("DBUS004", "[DBusStruct] public record G<T>([|G<T[]>|] A, G<List<T>> B); [DBusStruct] public record S(G<int> A);")]
    [InlineData("DBUS004", "[DBusStruct] public record G<T>([|G<(T, T)>|] A); [DBusStruct] public record S(G<int> A);")]
    [InlineData("DBUS004", "[DBusDictionary] public record G<T>([|G<Dictionary<T[], T>>?|] A); [DBusStruct] public record S(G<int> A);")]
    [InlineData("DBUS007", "[DBusEnum, [|DBusSignature(\"u\")|]] public enum S { A }")]
    [InlineData("DBUS007", "[DBusSignature(\"u\")] public enum E { A } [DBusStruct] public record S([|E|] A);")]
    [InlineData("DBUS008", "[DBusDictionary] public record S([DBusMember(\"a\\0\")] int [|A|]);")]
    [InlineData("DBUS009", "[DBusDictionary] public record S(int A, [property: DBusMember(\"A\")] int [|B|]);")]
    [InlineData("DBUS009", "[DBusEnum(ByName = true)] public enum S { A, [DBusMember(\"A\")] [|B|] }")]
    [InlineData("DBUS018", "[DBusStruct] public abstract record [|S|](int A);")]
    [InlineData("DBUS018", "[DBusStruct] public class [|S|](int other) { public int A { get; } = other; }")]
    [InlineData("DBUS018", "[DBusStruct] public class S { public int [|A|] { get; private set; } }")]
    [InlineData("DBUS018", "[DBusStruct] public struct S { public int A; public readonly int [|B|]; }")]
    [InlineData("DBUS018", "[DBusStruct] public class S { public int A; [DBusIgnore] public required int [|B|] { get; init; } }")]
    [InlineData("DBUS021", "[DBusStruct] public record S([[|DBusUnknownKeys|]] Dictionary<string, Variant> A);")]
    [InlineData(
        "DBUS021",
        "[DBusDictionary] public record S([DBusUnknownKeys] Dictionary<string, Variant> A, [[|DBusUnknownKeys|]] Dictionary<string, Variant> B);"
    )]
    [InlineData("DBUS022", "[Flags, [|DBusEnum(ByName = true)|]] public enum S { A }")]
    [InlineData("DBUS023", "[[|DBusConverter(typeof(string))|]] public class S;")]
    [InlineData("DBUS025", "[DBusDictionary] public class S { [DBusMember(\"a\")] internal int [|A|] { get; set; } }")]
    public Task AMistakeInATypeIsReportedThereAndNotAtItsUses(string id, string types) =>
        AssertOneAsync(id, $"{types} {Interface} {{ S M(S a); S[] P {{ get; }} }}");

    [Theory]
    [InlineData("DBUS001", $"{Interface} {{ [|float|] P {{ get; }} }} [DBusInterface(\"a.c\")] public interface IB : IA;")]
    [InlineData(
        "DBUS001",
        $"{Interface} {{ [|float|] P {{ get; }} }} [DBusInterface(\"a.c\")] public interface IB : IA {{ new int P {{ get; }} }}"
    )]
    [InlineData("DBUS008", "[[|DBusError(\"Oops\")|]] public class E(string message) : Exception(message);")]
    [InlineData("DBUS009", $"{Interface}; [DBusInterface(\"a.b\")] public interface [|IB|] : IA;")]
    [InlineData(
        "DBUS011",
        "[DBusInterface(\"a.b\")] public interface [|IA|]<T> { T M(); } [DBusInterface(\"a.c\")] public interface IB : IA<int>;"
    )]
    [InlineData("DBUS011", "public partial class C<T> { [DBusInterface(\"a.b\")] public interface [|IA|]; }")]
    [InlineData(
        "DBUS017",
        "[DBusInterface(\"a.b\")] public interface [|IA|] : IAsyncDisposable; [DBusInterface(\"a.c\")] public interface IB : IA;"
    )]
    [InlineData("DBUS023", $"[assembly: [|DBusConverter(typeof(int))|]] {Interface} {{ void M(DateTime a); }}")]
    [InlineData("DBUS024", "[DBusError(\"a.b\")] public class [|E|](string message) { public string Text => message; }")]
    [InlineData("DBUS024", "[DBusError(\"a.b\")] public abstract class [|E|](string message) : Exception(message);")]
    [InlineData("DBUS025", "public class C { [DBusError(\"a.b\")] private class [|E|](string message) : Exception(message); }")]
    [InlineData("DBUS025", "[DBusInterface(\"a.b\")] file interface [|IA|];")]
    [InlineData("DBUS026", $"public class C {{ {Interface}; }} public class D {{ [DBusInterface(\"a.c\")] public interface [|IA|]; }}")]
    [InlineData("DBUS026", "[DBusInterface(\"a.b\")] public interface [|IA|]; public partial struct AStub;")]
    [InlineData("DBUS026", "[DBusInterface(\"a.b\")] internal interface [|IA|]; public partial class AStub;")]
    [InlineData("DBUS027", "[assembly: [|DBusBindings(typeof(IDisposable))|]]")]
    public Task AMistakeInADeclarationIsReportedOnceAtItsPlace(string id, string source) => AssertOneAsync(id, source);

    [Theory]
    [InlineData("DBUS001", "In 'Bad.Rate'", $"{Interface} {{ void M([|Bad|] a); }}")]
    [InlineData("DBUS020", "mixes fields and properties", $"{Interface} {{ void M([|Mixed|] a); }}")]
    [InlineData("DBUS001", "In 'IBad.Rate'", "[assembly: [|DBusBindings(typeof(IBad))|]]")]
    [InlineData("DBUS026", "already has 'GoodProxy'", "[assembly: [|DBusBindings(typeof(IGood))|]]")]
    [InlineData("DBUS026", "already asked for", "[assembly: DBusBindings(typeof(IBare))] [assembly: [|DBusBindings(typeof(IBare))|]]")]
    public async Task AMistakeInAReferencedAssemblyIsReportedWhereItIsUsed(string id, string message, string source)
    {
        MetadataReference library = TestCompilation.Library(
            "Contracts",
            TestCompilation.Usings
                + """
                [DBusStruct] public record Bad(float Rate);
                [DBusStruct] public class Mixed { public int A { get; set; } public int B; }
                [DBusInterface("a.bad", Generate = DBusGenerate.None)] public interface IBad { float Rate { get; } }
                [DBusInterface("a.bare", Generate = DBusGenerate.None)] public interface IBare;
                [DBusInterface("a.good")] public interface IGood;
                """
        );

        Diagnostic diagnostic = await AssertOneAsync(id, source, library);

        Assert.Contains(message, diagnostic.GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [Fact]
    public Task AGenericTypeThatDeepensFastDoesNotExhaustTheStack() =>
        AssertOneAsync(
            "DBUS004",
            $"[DBusStruct] public record G<T>([|G<{string.Concat(Enumerable.Repeat("List<", 200))}T{new string('>', 200)}>|] A);"
        );

    [Fact]
    public async Task AMistakeCausesNoErrorWhereTheClassesAreUsed() =>
        await AssertOneAsync(
            "DBUS001",
            $$"""
            {{Interface}} { void Good(); void Bad([|float|] a = 1.5f, CancellationToken token = default); }
            public class User(AProxy proxy) { public AStub Stub => new(proxy); public void Call() { proxy.Good(); proxy.Bad(); } }
            """
        );

    [Theory]
    [InlineData($"{Interface} {{ Missing M(List<Missing> a); event Missing E; }}")]
    [InlineData($"{Interface} : IMissing {{ void M(); }}")]
    [InlineData($"{Interface} {{ void M(int a, int a); }}")]
    [InlineData($"{Interface} {{ void M(int ); int {{ get; }} event Action ; }}")]
    [InlineData("[DBusInterface] public partial interface IA; [DBusInterface(\"a.b\")] public partial interface IA;")]
    [InlineData("[DBusInterface(\"a.b\")] public class A { public int P; }")]
    [InlineData("[DBusStruct] public record S(Missing A, int B, int B); [DBusError(\"a.b\")] public class E : Missing;")]
    [InlineData("[assembly: DBusBindings(typeof(Missing))] [assembly: DBusConverter(typeof(Missing))]")]
    public async Task CodeThatDoesNotCompileCrashesNeitherGeneratorNorAnalyzer(string source)
    {
        GeneratorRun run = GeneratorRun.Start(source);

        Assert.DoesNotContain(await run.AnalyzeAsync(), diagnostic => diagnostic.Id == "AD0001");
        GeneratorRun.AssertNone([.. run.Warnings().Where(diagnostic => !run.Input.SyntaxTrees.Contains(diagnostic.Location.SourceTree))]);
    }

    [Theory]
    [InlineData($"{Interface} {{ void M(Missing a); }}")]
    [InlineData($"{Interface} {{ event Missing E; }}")]
    [InlineData($"{Interface} {{ [DBusConverter(typeof(Missing))] void M(int a); }}")]
    [InlineData($"{Interface} {{ void M(S a); }} [DBusStruct] public record S(Missing A);")]
    [InlineData($"{Interface} {{ void M(S a); }} [DBusStruct] public record S(int A) : Missing;")]
    public void ATypeThatOnlyAnotherGeneratorSuppliesGivesNoIncompleteClasses(string source) =>
        Assert.Contains("ErrorMap", Assert.Single(GeneratorRun.Start(source).Sources).Key, StringComparison.Ordinal);

    [Fact]
    public async Task APragmaSilencesADiagnostic() =>
        await GeneratorRun.Start($"#pragma warning disable DBUS001\n{Interface} {{ void M(float a); }}").AssertCleanAsync();

    private static async Task<Diagnostic> AssertOneAsync(string id, string marked, params MetadataReference[] references)
    {
        int start = marked.IndexOf("[|", StringComparison.Ordinal);
        var expected = new TextSpan(TestCompilation.Usings.Length + start, marked.IndexOf("|]", StringComparison.Ordinal) - start - 2);
        GeneratorRun run = GeneratorRun.Start(
            marked.Replace("[|", "", StringComparison.Ordinal).Replace("|]", "", StringComparison.Ordinal),
            references
        );

        Diagnostic diagnostic = Assert.Single(await run.AnalyzeAsync());
        Assert.Equal((id, expected), (diagnostic.Id, diagnostic.Location.SourceSpan));
        GeneratorRun.AssertNone(run.Warnings());
        return diagnostic;
    }
}
