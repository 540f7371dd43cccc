using System.Globalization;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class BoundTypeTests
{
    public const string Types = """
        namespace My
        {
            [DBusStruct] record Point(int X, int Y);
            [DBusDictionary] record Options(string? Colour);
            enum State : uint { Off, On }
            class Plain { }
        }
        """;

    public static readonly string Canvas = Interface(
        $"""
        {Property("State", "u", "readwrite")}
        <method name='Draw'><arg name='points' type='a(ii)'/><arg name='options' type='a{"{sv}"}'/><arg type='a{"{s(ii)}"}' direction='out'/></method>
        <signal name='Moved'><arg name='to' type='(ii)'/></signal>
        """,
        "org.example.Canvas"
    );

    [Fact]
    public Task PropertiesAndArgumentsTakeTheUsersTypes() =>
        XmlRun
            .Start(
                Types
                    + """
                    static class User
                    {
                        public static Task<Dictionary<string, My.Point>> Use(Org.Example.ICanvas canvas)
                        {
                            canvas.State = My.State.On;
                            canvas.Moved += (My.Point to) => { };
                            return canvas.DrawAsync([new My.Point(1, 2)], new My.Options("red"));
                        }
                    }
                    """,
                Canvas,
                "Types:Canvas.State=My.State!Draw.points = My.Point[], *.options=My.Options!Draw.arg2=System.Collections.Generic.Dictionary<string, My.Point>!to=My.Point"
            )
            .AssertCleanAsync();

    [Theory]
    [InlineData("Types:State=My.Point", "signature is '(ii)', but the XML says 'u'")]
    [InlineData("Types:State=My.Absent[]", "'Absent' is not found")]
    [InlineData("Types:State=List<uint>", "'List' is not found")]
    [InlineData("Types:State=1 + 1", "not the name of a C# type")]
    [InlineData("Types:State=My.Plain", "DBusStruct")]
    [InlineData("Types:State=My.State|Visibility:public", "must be public")]
    public async Task AnUnfitTypeIsTheOnlyError(string metadata, string cause)
    {
        var diagnostic = Assert.Single(await XmlRun.Start(Types, Canvas, metadata).DiagnosticsAsync());
        Assert.Equal("DBUS112", diagnostic.Id);
        Assert.Contains(cause, diagnostic.GetMessage(CultureInfo.InvariantCulture));
    }
}
