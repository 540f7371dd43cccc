using DBusGen.Generator.Tests.Harness;
using static DBusGen.Generator.Tests.Harness.CodeFixes;

namespace DBusGen.Generator.Tests.Diagnostics;

/// <summary>The fixes that the documented examples do not show.</summary>
public sealed class CodeFixTests
{
    [Theory]
    [InlineData("Task<List<float>> M();", "Task<List<double>> M();")]
    [InlineData("enum E : sbyte { A } void M(E e);", "enum E : short { A } void M(E e);")]
    [InlineData("void M(ref readonly int a);", "void M(int a);")]
    [InlineData("[DBusNoReply, Obsolete] int M();", "[Obsolete] int M();")]
    [InlineData("[DBusStruct] record S([DBusUnknownKeys] int A);", "[DBusStruct] record S(int A);")]
    public async Task AFixLeavesCodeThatIsClean(string wrong, string expected)
    {
        Assert.Equal([InInterface(expected)], await ApplyEachAsync(InInterface(wrong)));
        await GeneratorRun.Start(InInterface(expected)).AssertCleanAsync();
    }

    [Theory]
    [InlineData("void M(out int a);")]
    [InlineData("void M(CancellationToken token, int a = 0);")]
    [InlineData("void M(Single a);")]
    public async Task NoFixIsOfferedWhereItWouldTakeJudgement(string wrong) => Assert.Empty(await ApplyEachAsync(InInterface(wrong)));

    [Fact]
    public async Task AnAddedAttributeIsQualifiedWithoutAUsingAndKeepsTheIndentation()
    {
        const string Start = "[DBusGen.DBusInterface(\"a.b\")] interface IA\n{\n    void M(S s);\n    ";

        Assert.Equal(
            [$"{Start}[DBusGen.DBusStruct]\n    record S(int A);\n}}", $"{Start}[DBusGen.DBusDictionary]\n    record S(int A);\n}}"],
            await ApplyEachAsync($"{Start}record S(int A);\n}}", usings: "")
        );
    }

    private static string InInterface(string members) => $"[DBusInterface(\"a.b\")] public interface IA {{ {members} }}";
}
