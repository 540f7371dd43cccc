using System.Globalization;
using Microsoft.CodeAnalysis;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class AgreementTests
{
    private const string Seek = "Task<long> SeekAsync(long by, CancellationToken token);";
    private const string Volume = "double Volume { get; set; }";
    private const string Seeked = "event Action<long> Seeked;";

    private static readonly string Xml = Interface(
        $"""
        <method name='Seek'><arg type='x'/><arg type='x' direction='out'/></method>
        {Property("Volume", "d", "readwrite")}
        <signal name='Seeked'><arg type='x'/></signal>
        """
    );

    [Theory]
    [InlineData("Xml = \"Player.xml\"", Seek + Volume + Seeked)]
    [InlineData("Xml = \"../../xml/Player.xml\"", "[DBusMember(\"Seek\")] long Jump(long by);" + Volume + Seeked)]
    [InlineData("Xml = \"Player.xml\", Generate = DBusGenerate.Proxy", "double Volume { get; }")]
    public async Task AnInterfaceThatAgreesBuilds(string options, string members) => Assert.Empty(await CheckAsync(options, members));

    [Theory]
    [InlineData(
        "Task<long> SeekAsync(int by);" + Volume + Seeked,
        "SeekAsync",
        "takes 'i' and returns 'x' here, but takes 'x' and returns 'x' at /p/xml/Player.xml(1,"
    )]
    [InlineData("Task SeekAsync(long by);" + Volume + Seeked, "SeekAsync", "returns '' here")]
    [InlineData(Seek + "uint Volume { get; set; }" + Seeked, "Volume", "has the type 'u' here, but has the type 'd'")]
    [InlineData(Seek + "double Volume { get; }" + Seeked, "Volume", "read-only here, but read-write")]
    [InlineData(Seek + Volume + "event Action Seeked;", "Seeked", "carries '' here")]
    [InlineData(Seek + Volume + Seeked + "void Stop();", "Stop", "method 'Stop' is not in the interface")]
    [InlineData(Seek + Volume, "IPlayer", "signal 'Seeked', which carries 'x'")]
    public async Task ADifferenceIsAnErrorAtTheMember(string members, string culprit, string cause)
    {
        var diagnostic = Assert.Single(await CheckAsync("Xml = \"Player.xml\"", members));
        Assert.Equal(("DBUS121", DiagnosticSeverity.Error), (diagnostic.Id, diagnostic.Severity));
        Assert.Equal(culprit, (await diagnostic.Location.SourceTree!.GetTextAsync()).ToString(diagnostic.Location.SourceSpan));
        Assert.Contains(cause, diagnostic.GetMessage(CultureInfo.InvariantCulture));
    }

    [Theory]
    [InlineData("layer.xml", "No DBusXml item")]
    [InlineData("Other.xml", "Give more of the path")]
    [InlineData("a/Other.xml", "does not describe the interface")]
    public async Task TheFileMustBeOneItemThatHasTheInterface(string reference, string cause)
    {
        var diagnostic = Assert.Single(await CheckAsync($"Xml = \"{reference}\"", Seek));
        Assert.Equal("DBUS120", diagnostic.Id);
        Assert.Contains(cause, diagnostic.GetMessage(CultureInfo.InvariantCulture));
    }

    private static Task<IReadOnlyList<Diagnostic>> CheckAsync(string options, string members) =>
        XmlRun
            .Start(
                $"[DBusInterface(\"org.example.Player\", {options})] interface IPlayer {{ {members} }}",
                new XmlText("/p/xml/Player.xml", Xml, "CheckOnly:true"),
                new XmlText("/p/a/Other.xml", Node()),
                new XmlText("/p/b/Other.xml", Node())
            )
            .DiagnosticsAsync();
}
