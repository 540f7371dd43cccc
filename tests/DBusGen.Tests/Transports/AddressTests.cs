using DBusGen.Tests.Support;

namespace DBusGen.Tests.Transports;

public sealed class AddressTests
{
    [Fact]
    public void ValuesAreEscapedAndUnescaped()
    {
        var address = new DBusAddress("unix", [new("path", "/tmp/a b,é;=%"), new("guid", "00")]);

        Assert.Equal("unix:path=/tmp/a%20b%2c%c3%a9%3b%3d%25,guid=00", address.ToString());
        Assert.Equal(address.Parameters, DBusAddress.Parse(address.ToString()).Parameters);
        Assert.Equal(["unix", "autolaunch"], DBusAddress.ParseList("unix:path=/a;autolaunch:;").Select(parsed => parsed.Transport));
    }

    [Theory]
    [InlineData("", "it is empty")]
    [InlineData("/run/bus", "must begin with a transport")]
    [InlineData(":path=/a", "must begin with a transport")]
    [InlineData("unix:path", "key=value")]
    [InlineData("unix:path=a,path=b", "repeated")]
    [InlineData("unix:path=%4", "two hexadecimal digits")]
    [InlineData("unix:path=%zz", "two hexadecimal digits")]
    [InlineData("unix:path=a%00", "without NUL")]
    public async Task ABadAddressNamesItsFault(string text, string fault)
    {
        Assert.Contains(fault, Assert.Throws<FormatException>(() => DBusAddress.ParseList(text)).Message);
        Assert.Contains(fault, (await Expect.ErrorAsync(DBusErrors.BadAddress, DBusConnection.ConnectAsync(text))).Message);
    }

    [Fact]
    public async Task AFailureNamesEachAddressAndWhy()
    {
        using var folder = new TempFolder();

        DBusException error = await Expect.ErrorAsync(
            DBusErrors.NoServer,
            DBusConnection.ConnectAsync($"unix:path={folder["none"]};launchd:env=X;tcp:host=127.0.0.1;unix:tmpdir=/tmp")
        );

        Assert.Collection(
            error.Message.Split('\n')[1..],
            line => Assert.Matches("unix:path=.*none: .*does not exist", line),
            line => Assert.Matches("launchd:env=X: .*not supported", line),
            line => Assert.Matches("tcp:host=127.0.0.1: .*needs a port", line),
            line => Assert.Matches("unix:tmpdir=/tmp: .*path or an abstract name", line)
        );
    }
}
