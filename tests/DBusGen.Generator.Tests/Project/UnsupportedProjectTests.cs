using DBusGen.Generator.Tests.Xml;
using DBusGen.Generator.Xml;
using DBusGen.TestSupport;

namespace DBusGen.Generator.Tests.Project;

/// <summary>A project that cannot be served gets one error, which says why.</summary>
public sealed class UnsupportedProjectTests : IDisposable
{
    private const string Declaration = """
        [DBusGen.DBusInterface("org.example.A")] public interface IA { int[] Add(string[] a); }
        [DBusGen.DBusInterface("org.example.B")] public interface IB { int Count { get; } }
        class User { object Use(DBusGen.DBusConnection bus) => new AProxy(bus, "a.b", "/"); }
        """;

    private const string XmlItem = """<DBusXml Include="c.xml" />""";
    private const string Net10 = "<TargetFramework>net10.0</TargetFramework>";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("csproj", "<TargetFramework>netstandard2.0</TargetFramework>", "", "error DBUS200: .*netstandard2.0")]
    [InlineData("fsproj", Net10, XmlItem, "error DBUS201: .*F#")]
    [InlineData("csproj", Net10 + "<LangVersion>9</LangVersion>", "", "error DBUS031: .*C# 9")]
    [InlineData("csproj", Net10 + "<LangVersion>11</LangVersion>", XmlItem, "error DBUS031: .*C# 11")]
    public async Task ItGetsOneError(string extension, string properties, string items, string expected) =>
        Assert.Matches(expected, Assert.Single(await BuildAsync(extension, properties, items, Declaration)));

    [Fact]
    public async Task AnOldCompilerGetsOneError() =>
        Assert.Matches(
            "error DBUS202: .*has 4.7",
            Assert.Single(await BuildAsync("csproj", Net10, "", Declaration, "-p:CompilerApiVersion=roslyn4.7"))
        );

    [Fact]
    public async Task TheGeneratorNamesAnOldLanguageVersionWhereTheBuildCannotSeeTheDeclaration()
    {
        const string Source = "using Alias = DBusGen.DBusInterfaceAttribute; [Alias(\"a.B\")] interface IB { int[] Add(string[] a); }";

        Assert.Contains("error DBUS031", Assert.Single(await BuildAsync("csproj", Net10 + "<LangVersion>9</LangVersion>", "", Source)));
    }

    [Fact]
    public async Task AnOldLanguageVersionMayStillUseTheRuntime() =>
        Assert.Empty(
            await BuildAsync(
                "csproj",
                Net10 + "<LangVersion>9</LangVersion>",
                "",
                "class User { object Use() => new DBusGen.ObjectPath(\"/\"); }"
            )
        );

    [Fact]
    public async Task AnOldTargetAmongSeveralIsOnlyWarnedOf() =>
        Assert.Contains(
            "warning DBUS200",
            Assert.Single(await BuildAsync("csproj", "<TargetFrameworks>netstandard2.0;net10.0</TargetFrameworks>", "", "class User { }"))
        );

    private async Task<string[]> BuildAsync(string extension, string properties, string items, string source, params string[] arguments)
    {
        string project = $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <Import Project="{Repository.Root}/src/DBusGen/build/DBusGen.props" />
              <PropertyGroup>{properties}</PropertyGroup>
              <ItemGroup>
                <Reference Include="{typeof(DBusInterfaceAttribute).Assembly.Location}" Condition="'$(TargetFramework)' == 'net10.0'" />
                <Analyzer Include="{typeof(XmlGenerator).Assembly.Location}" />
                {items}
              </ItemGroup>
              <Import Project="{Repository.Root}/src/DBusGen/build/DBusGen.targets" />
            </Project>
            """;
        _folder.Write("c.xml", """<node><interface name="org.example.C"><method name="Run"/></interface></node>""");
        _folder.Write("User.cs", source);
        using var build = ChildProgram.Start(
            null,
            "dotnet",
            [
                "build",
                _folder.Write($"User.{extension}", project),
                "-v:q",
                "-clp:NoSummary",
                "-tl:off",
                "--disable-build-servers",
                .. arguments,
            ]
        );
        (_, string output) = await build.FinishAsync(TimeSpan.FromMinutes(5));
        return [.. output.Split('\n').Where(line => line.Contains(": error ") || line.Contains(": warning ")).Distinct()];
    }
}
