using System.Text;
using DBusGen.Generator.Xml;
using DBusGen.Generator.Xml.Documents;
using DBusGen.TestSupport;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

/// <summary>What only the real MSBuild and compiler can show.</summary>
public sealed class BuildTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task FilesAndMetadataReachTheGeneratorAndEachEditRebuilds()
    {
        const string Items = """
            <DBusXml Include="my files*/*.xml" />
            <AdditionalFiles Include="list.xml" />
            <DBusXml Include="list.xml" Namespace="One" Interfaces="a.B;a.C" />
            <DBusXml Include="list.xml" Namespace="Two">
              <Types>
                a.B.P = System.Collections.Generic.List&lt;(int X, int Y)&gt;
                a.C.P = uint
              </Types>
            </DBusXml>
            """;
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        _folder.Write(
            "my files é #1;[a],'/a.xml",
            $"<?xml version='1.0' encoding='windows-1251'?>{Interface(Property("громкость"), "a.Legacy")}",
            cyrillic
        );
        _folder.Write("my files/a.xml", Interface("", "a.Wide"), Encoding.Unicode);
        string list = $"<node>{Interface(Property("P", "a(ii)"), "a.B")}{Interface(Property("P", "u"), "a.C")}</node>";
        _folder.Write("list.xml", list);
        _folder.Write(
            "User.cs",
            "record User(A.ILegacy L, A.WideStub W, One.IB B, One.IC C, Two.IB T) { object Use() => (L.Громкость, B.P.Length, T.P.Count); }"
        );
        Assert.Equal((true, ""), await BuildAsync(Items));

        _folder.Write("list.xml", list.Replace("</node>", "\n <open></node>"));
        Assert.Contains("list.xml(2,10): error DBUS100", (await BuildAsync(Items)).Output);

        _folder.Write("list.xml", list);
        Assert.Equal((true, ""), await BuildAsync(Items));
        Assert.Contains(
            "The EmitsEveryValue entry 'Q'",
            (await BuildAsync(Items.Replace("Namespace=\"One\"", "EmitsEveryValue=\"P;Q\""))).Output
        );
        Assert.Contains("error DBUS111: The Namespace 'C#'", (await BuildAsync(Items.Replace("\"One\"", "\"C#\""))).Output);
    }

    [Fact]
    public async Task AMissingFileIsNamed()
    {
        _folder.Write("Player.xml", Interface(""));
        var (succeeded, output) = await BuildAsync(DiagnosticsPageTests.Example(XmlRule.MissingFile, isFixed: false)[0]);
        Assert.False(succeeded);
        Assert.Matches(@"error DBUS110: .*Playr\.xml", output);
        Assert.Equal((true, ""), await BuildAsync(DiagnosticsPageTests.Example(XmlRule.MissingFile, isFixed: true)[0]));
    }

    private async Task<(bool Succeeded, string Output)> BuildAsync(string items)
    {
        string project = $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <Import Project="{Repository.Root}/src/DBusGen/build/DBusGen.props" />
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup>
                <Reference Include="{typeof(DBusInterfaceAttribute).Assembly.Location}" />
                <Analyzer Include="{typeof(XmlGenerator).Assembly.Location}" />
              </ItemGroup>
              <Import Project="Items.xml" />
              <Import Project="{Repository.Root}/src/DBusGen/build/DBusGen.targets" />
            </Project>
            """;
        _folder.Write("Items.xml", $"<Project><ItemGroup>{items}</ItemGroup></Project>");
        using var build = ChildProgram.Start(
            null,
            "dotnet",
            ["build", _folder.Write("User.csproj", project), "-v:q", "-clp:NoSummary", "-tl:off", "--disable-build-servers"]
        );
        var (exitCode, output) = await build.FinishAsync(TimeSpan.FromMinutes(5));
        return (
            exitCode == 0,
            string.Join('\n', output.Split('\n').Where(line => line.Contains(": error ") || line.Contains(": warning ")))
        );
    }
}
