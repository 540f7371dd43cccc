using System.Text;

namespace DBusGen.Tests.Wire;

public sealed class NameTests
{
    [Theory]
    [InlineData("a.b", true, true, false)]
    [InlineData("_a.B9", true, true, false)]
    [InlineData("a-b.c", true, false, false)]
    [InlineData(":1.42", true, false, false)]
    [InlineData("Name_9", false, false, true)]
    [InlineData("a.9", false, false, false)]
    [InlineData("9a", false, false, false)]
    [InlineData(":1", false, false, false)]
    [InlineData(":", false, false, false)]
    [InlineData(".a.b", false, false, false)]
    [InlineData("a..b", false, false, false)]
    [InlineData("a.b.", false, false, false)]
    [InlineData("a.é", false, false, false)]
    [InlineData("", false, false, false)]
    [InlineData(null, false, false, false)]
    public void NamesFollowTheirRules(string? name, bool bus, bool interfaceName, bool member) =>
        Assert.Equal(
            (bus, interfaceName, member),
            (DBusNames.IsBusName(name), DBusNames.IsInterfaceName(name), DBusNames.IsMemberName(name))
        );

    [Theory]
    [InlineData(255, true)]
    [InlineData(256, false)]
    public void NamesEndAt255Bytes(int length, bool valid) =>
        Assert.Equal(
            (valid, valid, valid),
            (
                DBusNames.IsBusName(":1.".PadRight(length, '1')),
                DBusNames.IsInterfaceName("a.".PadRight(length, 'b')),
                DBusNames.IsMemberName(new string('m', length))
            )
        );

    [Fact]
    public void TheVectorisedPathCheckAgreesWithThePlainOne()
    {
        IEnumerable<string> paths = [""];
        for (int length = 0; length <= 6; length++)
        {
            Assert.All(paths, path =>
                Assert.Equal(ObjectPath.TryParse(path, out _), ObjectPath.Check(Encoding.UTF8.GetBytes(path)) is null)
            );
            paths = paths.SelectMany(start => "/a-é".Select(next => start + next));
        }
    }

    [Fact]
    public void APathKnowsItsFamily()
    {
        ObjectPath path = ObjectPath.Root.Append("a").Append("b/c");

        Assert.Equal(("/a/b/c", "c", "/a/b"), (path.Value, path.Name, path.Parent?.Value));
        Assert.Equal(ObjectPath.Root, new ObjectPath("/a").Parent);
        Assert.Null(default(ObjectPath).Parent);
        Assert.True(path.IsWithin("/") && path.IsWithin("/a") && path.IsWithin(path));
        Assert.False(new ObjectPath("/ab").IsWithin("/a"));
        Assert.Contains("must not end with '/'", Assert.Throws<ArgumentException>(() => new ObjectPath("/a/")).Message);
    }
}
