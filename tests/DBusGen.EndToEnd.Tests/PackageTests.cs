using System.IO.Compression;

namespace DBusGen.EndToEnd.Tests;

[Collection(nameof(SharesRelease))]
public sealed class PackageTests(Release release)
{
    private static readonly string[] Packages =
    [
        "DBusGen",
        "DBusGen.Bluetooth",
        "DBusGen.Desktop",
        "DBusGen.Fakes",
        "DBusGen.Hosting",
        "DBusGen.NetworkManager",
        "DBusGen.Polkit",
        "DBusGen.Systemd",
        "DBusGen.Testing",
        "DBusGen.Tool",
    ];

    [Fact]
    public void PackingGivesExactlyOurPackagesWithReadmeLicenceDocsAndSymbols()
    {
        Assert.Equal(
            Packages.SelectMany(id => new[] { $"{id}.{release.Version}.nupkg", $"{id}.{release.Version}.snupkg" }).Order(),
            Directory.GetFiles(release.Feed).Select(Path.GetFileName).Order()
        );
        Assert.All(Packages, id =>
        {
            string[] folders = id == "DBusGen.Tool" ? ["tools/net8.0/any"] : ["lib/net8.0", "lib/net10.0"];
            foreach (string folder in folders)
            {
                Assert.Superset(new HashSet<string> { "README.md", "LICENSE", $"{folder}/{id}.dll", $"{folder}/{id}.xml" }, Entries(id));
                Assert.Contains($"{folder}/{id}.pdb", Entries(id, "snupkg"));
            }

            Assert.Contains("""<license type="expression">MIT</license>""", Manifest(id));
        });
    }

    [Fact]
    public void TheMainPackageHoldsTheWholeToolchainAndDependsOnNothingButTheFramework()
    {
        HashSet<string> expected =
        [
            "analyzers/dotnet/cs/DBusGen.Generator.dll",
            "analyzers/dotnet/cs/DBusGen.CodeFixes.dll",
            "build/DBusGen.props",
            "build/DBusGen.targets",
            "buildTransitive/DBusGen.props",
            "buildTransitive/DBusGen.targets",
        ];

        Assert.Equal(
            expected.Order(),
            Entries("DBusGen")
                .Where(path => path.StartsWith("analyzers", StringComparison.Ordinal) || path.StartsWith("build", StringComparison.Ordinal))
                .Order()
        );
        Assert.Contains("""<group targetFramework="net10.0" />""", Manifest("DBusGen"));

        // Part of the framework since .NET 9.
        Assert.Contains(
            "System.IO.Pipelines",
            Assert.Single(Manifest("DBusGen").Split('\n'), line => line.Contains("<dependency ", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("DBusGen.Bluetooth")]
    [InlineData("DBusGen.Desktop")]
    [InlineData("DBusGen.Hosting")]
    [InlineData("DBusGen.Polkit")]
    [InlineData("DBusGen.Systemd")]
    [InlineData("DBusGen.Testing")]
    public void ALibraryPassesAllOfTheMainPackageOn(string id) =>
        Assert.Matches("""<dependency id="DBusGen" version="[^"]+" include="All" />""", Manifest(id));

    [Fact]
    public void TheTestingPackageNeedsExactlyItsOwnVersionOfTheRuntime() =>
        Assert.Matches("""<dependency id="DBusGen" version="\[[^,"]+\]" """, Manifest("DBusGen.Testing"));

    [Fact]
    public async Task AnAppOnTheHostingPackagePublishesNativeAndRunsAsServiceAndClient()
    {
        string project = release.CreateProject("NativeApp");
        await release.AsUserAsync("publish", project, "-o", Path.Join(project, "out"));
        string app = Path.Join(project, "out", "NativeApp");
        Assert.Empty(Directory.GetFiles(Path.Join(project, "out"), "*.dll"));

        using var bus = PrivateBus.Start();
        using ChildProgram service = ChildProgram.Start(bus.Address, app, ["serve"]);
        await service.ReadUntilAsync("ready");

        Assert.Equal(
            """
            view: /shop/shelf, /shop/till
            cached: Closed
            watched: Open
            sold: Item { Name = tea, Price = 3 } x2 at 2030-01-02
            signal: tea 6
            stock: tea=8
            error: No cake.
            descriptor: receipt for tea
            variant: Item { Name = tea, Price = 3 }
            xml: shelf 0 2, label "top"
            health: Healthy
            typed: a(sasb) -l
            sections: Parcel { Tracking = Tracking { Number = 7 } }
            early: order.1 False
            optional: True { Tracking = Tracking { Number = 7 } }

            """,
            await ChildProgram.RunAsync(bus.Address, app, "call")
        );
        Assert.Equal(
            "s \"Open\"\n",
            await ChildProgram.RunAsync(
                null,
                "busctl",
                $"--address={bus.Address}",
                "get-property",
                "org.example.Shop",
                "/shop/till",
                "org.example.Till",
                "State"
            )
        );
    }

    [Fact]
    public async Task AnAppOnDotNet8AndCSharp12RunsOnTheHostingAndTestingPackages()
    {
        string project = release.CreateProject("Net8App");

        Assert.Equal("8: Hello, Ada! (1)\n", await release.AsUserAsync("run", "--project", project));
    }

    [Fact]
    public async Task AnAppOnDotNet8TestsItsCodeWithTheFakesPackageAlone()
    {
        string project = release.CreateProject("FakesApp");

        Assert.Equal("Active\nSaved\nhci0\n[10.0.0.1]\n", await release.AsUserAsync("run", "--project", project));
    }

    [Fact]
    public async Task AnAppInFSharpUsesWhatTheManualSaysThatItCan() =>
        Assert.Equal(
            "true {\"urgency\": <2>} (\"x\", [1, 2]) 2 false\ntrue\n",
            await release.AsUserAsync("run", "--project", release.CreateProject("FSharpApp"))
        );

    [Fact]
    public void ThePackagedDocumentationHasNoPlaceholder() => Assert.All(Packages, id =>
        {
            using ZipArchive package = Open(id, "nupkg");
            using var reader = new StreamReader(package.Entries.First(entry => entry.Name == $"{id}.xml").Open());
            Assert.DoesNotContain("EXAMPLE", reader.ReadToEnd());
        });

    [Fact]
    public async Task AnAppCompilesAndRunsWithALibraryBuiltOnTheReleaseThatHadNoStrongName()
    {
        release.CreateProject("UnsignedRuntime");
        string library = release.CreateProject("OldLibrary");
        await release.AsUserAsync("build", library);

        Assert.Equal("passes handles: True\n", await release.AsUserAsync("run", "--project", release.CreateProject("OldLibraryApp")));
    }

    [Fact]
    public async Task TheInstalledToolsOutputBuildsAndRunsOnTheTestingPackageAlone()
    {
        string tools = release.CreateFolder("tools");
        await release.AsUserAsync(
            "tool",
            "install",
            "DBusGen.Tool",
            "--version",
            release.Version,
            "--tool-path",
            tools,
            "--source",
            release.Feed
        );
        string dbusgen = Path.Join(tools, "dbusgen");
        string project = release.CreateProject("TestingApp");

        using var bus = PrivateBus.Start();
        await ChildProgram.RunAsync(bus.Address, dbusgen, "introspect", "org.freedesktop.DBus", "-o", Path.Join(project, "xml"));
        await ChildProgram.RunAsync(
            null,
            dbusgen,
            "generate",
            Path.Join(project, "xml"),
            "-o",
            project,
            "--namespace",
            "Edited",
            "--names",
            "org.freedesktop.DBus=Bus"
        );

        Assert.Equal("from XML: True\nfrom C#: True\n", await release.AsUserAsync("run", "--project", project));
    }

    private ZipArchive Open(string id, string extension) =>
        ZipFile.OpenRead(Path.Join(release.Feed, $"{id}.{release.Version}.{extension}"));

    private HashSet<string> Entries(string id, string extension = "nupkg")
    {
        using ZipArchive package = Open(id, extension);
        return [.. package.Entries.Select(entry => entry.FullName)];
    }

    private string Manifest(string id)
    {
        using ZipArchive package = Open(id, "nupkg");
        using var reader = new StreamReader(package.GetEntry($"{id}.nuspec")!.Open());
        return reader.ReadToEnd();
    }
}
