namespace DBusGen.Tests.Messages;

public sealed class MatchRuleTests
{
    [Theory]
    [InlineData("")]
    [InlineData(
        "type='signal',sender='a.b',interface='c.d',member='E',path='/f',destination=':1.1',arg0namespace='g',arg1='h',arg63path='/i/',eavesdrop='true'"
    )]
    [InlineData(@"path_namespace='/',arg0=''\''',arg1='\',arg2=',',arg3=''")]
    public void TextSurvivesParsing(string text) => Assert.Equal(text, DBusMatchRule.Parse(text).ToString());

    [Fact]
    public void UnquotedValuesMeanTheSame() =>
        Assert.Equal(
            new DBusMatchRule
            {
                Args = new Dictionary<int, string>
                {
                    [0] = "'",
                    [1] = @"\",
                    [2] = ",",
                    [3] = @"\\",
                },
            },
            DBusMatchRule.Parse(@"arg0=\', arg1=\,arg2=',',arg3=\\")
        );

    [Theory]
    [InlineData("type='other'", "does not take the value")]
    [InlineData("colour='red'", "not a known key")]
    [InlineData("arg64='x'", "not a known key")]
    [InlineData("member='A',member='B'", "repeated")]
    [InlineData("member='A", "not closed")]
    [InlineData("member", "needs a key and '='")]
    [InlineData("path='a'", "must begin with '/'")]
    [InlineData("path='/a',path_namespace='/a'", "exclude each other")]
    [InlineData("arg0='a',arg0namespace='a'", "more than one condition")]
    public void BadTextNamesItsFault(string text, string fault) =>
        Assert.Contains(fault, Assert.Throws<FormatException>(() => DBusMatchRule.Parse(text)).Message);

    [Theory]
    [InlineData("path_namespace='/a'", true)]
    [InlineData("path_namespace='/a/b'", false)]
    [InlineData("arg0namespace='x'", true)]
    [InlineData("arg0namespace='x.y'", false)]
    [InlineData("arg0='x.yz',arg2path='/p/'", true)]
    [InlineData("arg2='/p/q'", false)]
    [InlineData("arg2path='/p/q/r'", false)]
    [InlineData("arg1='1'", false)]
    [InlineData("arg9=''", false)]
    [InlineData("type='method_call'", false)]
    public void MessagesMatchAsSpecified(string rule, bool matches) =>
        Assert.Equal(
            matches,
            DBusMatchRule.Parse(rule).Matches(DBusMessage.CreateSignal("/a/bc", "a.b", "C", "x.yz", 1, new ObjectPath("/p/q")))
        );
}
