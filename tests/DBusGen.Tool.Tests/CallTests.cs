using static DBusGen.Tool.Tests.Support.EchoService;
using static DBusGen.Tool.Tests.Support.ScriptedService;

namespace DBusGen.Tool.Tests;

public sealed class CallTests : IDisposable
{
    private readonly EchoService _service = new();

    public void Dispose() => _service.Dispose();

    [Theory]
    [InlineData("s", "two words", "\"two words\"", "two words")]
    [InlineData("s", "", "\"\"", "")]
    [InlineData("s", "call", "\"call\"", "call")]
    [InlineData("s", "[\"as typed\"]", "\"[\\\"as typed\\\"]\"", "[\"as typed\"]")]
    [InlineData("s", "-high", "\"-high\"", "-high")]
    [InlineData("o", "/h", "/h", "/h")]
    [InlineData("s", "@file", "\"@file\"", "@file")]
    [InlineData("s", "\e[2J", "\"\\u001b[2J\"", "\\u001b[2J")]
    [InlineData("o", "/a/b", "/a/b", "/a/b")]
    [InlineData("g", "a{sv}", "\"a{sv}\"", "a{sv}")]
    [InlineData("x", "-9223372036854775808", "-9223372036854775808", "-9223372036854775808")]
    [InlineData("t", "1e+17", "100000000000000000", "100000000000000000")]
    [InlineData("d", "-Infinity", "-Infinity", "-Infinity")]
    [InlineData("ay", "\"hi\"", "[104, 105]", "[104, 105]")]
    [InlineData("(sb)", "[\"a\", true]", "(\"a\", true)", "[\"a\", true]")]
    [InlineData("a{ub}", "{\"1\": false}", "{1: false}", "{\"1\": false}")]
    [InlineData("v", "{\"type\":\"u\",\"data\":7}", "<7>", "7")]
    [InlineData(
        "a{sv}",
        "{\"a\":true,\"b\":[\"x\"],\"c\":{\"d\":0.5}}",
        "{\"a\": <true>, \"b\": <[\"x\"]>, \"c\": <{\"d\": <0.5>}>}",
        "{\"a\": true, \"b\": [\"x\"], \"c\": {\"d\": 0.5}}"
    )]
    public async Task AWordGetsTheTypeThatIntrospectionGives(string type, string word, string received, string printed)
    {
        await _service.StartAsync(Interface("a.B", Method("Echo", type)));

        ToolRun run = (await _service.RunAsync("call", "Echo", word)).Expect(0);

        Assert.Equal($"a.B.Echo {type} {received}", await _service.Received.NextAsync());
        Assert.Equal($"{printed}\n", run.Output);
    }

    [Theory]
    [InlineData("u", "-1", "it is not a whole number from 0 to 4294967295", "7")]
    [InlineData("y", "256", "from 0 to 255", "7")]
    [InlineData("t", "18446744073709551616", "to 18446744073709551615", "7")]
    [InlineData("i", "1.5", "not a whole number", "7")]
    [InlineData("d", "1e999", "not a number", "0.5")]
    [InlineData("b", "yes", "not true or false", "true")]
    [InlineData("o", "a/b", "not an object path", "/org/example")]
    [InlineData("h", "999", "descriptor", "3")]
    [InlineData("as", "a,b", "not JSON at character 1", "'[\"text\"]'")]
    [InlineData("as", "[\"a\", 1]", "[1] is not a string", "'[\"text\"]'")]
    [InlineData("as", "[\"\\u0000\"]", "[0] holds a zero character", "'[\"text\"]'")]
    [InlineData("as", "[\"\\ud800\"]", "surrogate", "'[\"text\"]'")]
    [InlineData("a(ib)", "[[1]]", "[0] is not a struct, as an array of 2", "'[[7,true]]'")]
    [InlineData("a{us}", "{\"x\":\"\"}", "the key \"x\" is not a whole number", "'{\"7\":\"text\"}'")]
    [InlineData("a{sv}", "{\"n\":true,\"n\":false}", "has the key \"n\" twice", "'{\"text\":{\"type\":\"u\",\"data\":7}}'")]
    [InlineData(
        "v",
        "{\"type\":\"a{ub}\",\"data\":{\"1\":true,\"1e0\":true}}",
        "[\"data\"] has the key \"1e0\" twice",
        "'{\"type\":\"u\",\"data\":7}'"
    )]
    [InlineData("a{sv}", "{\"n\":7}", "[\"n\"] could have several types", "'{\"text\":{\"type\":\"u\",\"data\":7}}'")]
    [InlineData("v", "hello", "needs its quotes", "'{\"type\":\"u\",\"data\":7}'")]
    [InlineData("v", "[]", "could have several types", "'{\"type\":\"u\",\"data\":7}'")]
    [InlineData("v", "{\"type\":\"uu\",\"data\":7}", "not the signature of one value", "'{\"type\":\"u\",\"data\":7}'")]
    public async Task AWrongArgumentIsExplainedAndNothingIsSent(string type, string word, string cause, string example)
    {
        await _service.StartAsync(Interface("a.B", Method("Echo", "s", type)));

        ToolRun run = (await _service.RunAsync("call", "Echo", "fine", word)).Expect(2);

        Assert.Contains(cause, run.Errors);
        Assert.Contains($"Argument 2, 'p1', has the type {type}: ", run.Errors);
        Assert.EndsWith($"Example: {example}\n", run.Errors);
        Assert.Equal(0, _service.Received.Count);
    }

    [Fact]
    public async Task TheWrongNumberOfWordsListsTheParameters()
    {
        await _service.StartAsync(Interface("a.B", Method("Echo", "s", "u")));

        ToolRun run = (await _service.RunAsync("call", "Echo", "one")).Expect(2);

        Assert.Matches("takes 2 arguments, not 1.*\n.*'p0', has the type s.*\n.*'p1', has the type u", run.Errors);
        Assert.Equal(0, _service.Received.Count);
    }

    [Fact]
    public async Task AMistypedOptionIsNotSentAsAString()
    {
        await _service.StartAsync(Interface("a.B", Method("Echo", "s")));

        Assert.Contains("'--jsn' is not an option", (await _service.RunAsync("call", "Echo", "--jsn")).Expect(2).Errors);
        Assert.Equal(0, _service.Received.Count);
        Assert.Equal("--peer\n", (await _service.RunAsync("call", "Echo", "--", "--peer")).Expect(0).Output);
    }

    [Theory]
    [InlineData("Only", "org.x.One.Only")]
    [InlineData("One.Both", "org.x.One.Both")]
    [InlineData("org.x.Two.Both x", "org.x.Two.Both s \"x\"")]
    [InlineData("Ping", "org.x.One.Ping")]
    [InlineData("Over 1", "org.x.One.Over u 1")]
    public async Task AMemberIsFoundByAsLittleAsIsEnough(string words, string called)
    {
        await StartWithNamesakesAsync();

        (await _service.RunAsync("call", words.Split(' '))).Expect(0);

        Assert.Equal(called, await _service.Received.NextAsync());
    }

    [Theory]
    [InlineData("Both", "several interfaces.*\n.* org.x.One.Both \\(\\)\n.* org.x.Two.Both \\(s p0\\)\n")]
    [InlineData("Over 1 2", "several forms.*\n.*\\(u p0, u p1\\)\n.*\\(s p0, s p1\\)\n")]
    [InlineData("only", "no method 'only'.*\n.* org.x.One.Only \\(\\)\n.*--signature")]
    [InlineData("Nothing", "no method 'Nothing'.*\n.*One.Only.*\n.*One.Both")]
    [InlineData("Volume", "org.x.Two.Volume is a property. Use 'dbusgen get'")]
    [InlineData("org.x.One Only", "org.x.One is an interface[^\n]*\n$")]
    [InlineData("OfChild", "no method 'OfChild'")]
    public async Task AnAmbiguousOrUnknownMemberListsTheCandidates(string words, string pattern)
    {
        await StartWithNamesakesAsync();

        Assert.Matches(pattern, (await _service.RunAsync("call", words.Split(' '))).Expect(2).Errors);
        Assert.Equal(0, _service.Received.Count);
    }

    [Fact]
    public async Task ASignatureServesAnObjectWithNoIntrospection()
    {
        await _service.StartAsync(null);

        Assert.Matches("No introspection.*\n.*--signature", (await _service.RunAsync("call", "a.B.Echo", "1")).Expect(2).Errors);
        Assert.Equal(["1", "x"], (await _service.RunAsync("call", "a.B.Echo", "--signature", "ns", "1", "x")).Expect(0).Lines);
        Assert.Empty((await _service.RunAsync("call", "a.B.Bare", "--signature", "", "--json")).Expect(0).Output);
        (await _service.RunAsync("set", "a.B.Level", "--signature", "q", "3")).Expect(0);
        Assert.Equal("""{"type":"q","data":3}""", (await _service.RunAsync("get", "a.B.Level", "--json")).Expect(0).Lines.Single());
    }

    [Fact]
    public async Task AnErrorReplyIsNamedAndAMethodThatNeverRepliesIsNotAwaited()
    {
        const string Silent = "<method name='Silent'><annotation name='org.freedesktop.DBus.Method.NoReply' value='true'/></method>";
        await _service.StartAsync(Interface("a.B", Method("Fail") + Silent));

        (await _service.RunAsync("call", "Silent")).Expect(0);
        Assert.Equal("a.B.Silent", await _service.Received.NextAsync());
        Assert.Equal(
            "dbusgen: It \\u001b[31mbroke. [org.example.Error.Broken]\n",
            (await _service.RunAsync("call", "Fail")).Expect(2).Errors
        );
    }

    [Fact]
    public async Task ADescriptorFromTheShellIsPassedOn()
    {
        await _service.StartAsync(Interface("a.B", Method("Echo", "h")));
        string command = $"dotnet '{ToolRun.Program}' call {EchoService.Name} {EchoService.Path} Echo 7 --json 7</dev/null";

        Assert.Equal("{\"type\":\"h\",\"data\":[null]}\n", await ChildProgram.RunAsync(_service.Bus.Address, "bash", "-c", command));
    }

    [Fact]
    public async Task APeerNeedsNoServiceName()
    {
        _service.Interfaces = Interface("a.B", Method("Echo", "s"));
        string address = $"unix:path={_service.Folder["peer"]}";
        using DBusServer server = DBusServer.Listen(address, new() { Connection = new() { Setup = _service.Export } });
        Task<DBusConnection> accepted = server.AcceptAsync();

        ToolRun run = await ToolRun.InProcessAsync("call", "--peer", "--address", address, EchoService.Path, "Echo", "x");

        Assert.Equal("x\n", run.Expect(0).Output);
        await (await accepted).DisposeAsync();
    }

    private Task StartWithNamesakesAsync() =>
        _service.StartAsync(
            Interface("org.freedesktop.DBus.Peer", Method("Ping"))
                + Interface(
                    "org.x.One",
                    Method("Only")
                        + Method("Both")
                        + Method("Ping")
                        + Method("Over", "u")
                        + Method("Over", "u", "u")
                        + Method("Over", "s", "s")
                )
                + Interface("org.x.Two", Method("Both", "s") + Property("Volume", "d"))
                + $"<node name='child'>{Interface("org.x.Three", Method("OfChild"))}</node>"
        );
}
