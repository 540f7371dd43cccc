using System.Runtime.InteropServices;

namespace DBusGen.Interop.Tests.Buses;

public sealed class TcpBusTests : KeyringRig
{
    private const string Loopback = "tcp:host=127.0.0.1,port=0";
    private const string Cookies = "<auth>DBUS_COOKIE_SHA1</auth>";

    [Theory]
    [InlineData(Loopback)]
    [InlineData("tcp:host=localhost,port=0,family=ipv4")]
    [InlineData($"nonce-{Loopback}")]
    [DataWith(Needs.IPv6, "tcp:host=%3a%3a1,port=0,family=ipv6")]
    public async Task ACookieProvesOurUserToTheDaemon(string address)
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { ListenAddress = address, ExtraConfiguration = Cookies });
        DBusConnection client = await bus.ConnectAsync();
        await Mirror.ServeAsync(await bus.ConnectAsync());

        await MirrorClient.CheckServiceAsync(client, files: 0);

        Assert.Equal(Machine.UserId, (await client.GetCredentialsAsync(client.UniqueName!)).UserId);
        Assert.True(File.Exists(CookieFile));
    }

    // Such a daemon also says OK to an EXTERNAL that claims no user, and then hangs up.
    [Fact]
    public async Task ADaemonThatOffersEveryMechanismGetsOurCookie()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { ListenAddress = Loopback });

        DBusConnection client = await bus.ConnectAsync();

        Assert.Equal(Machine.UserId, (await client.GetCredentialsAsync(client.UniqueName!)).UserId);
    }

    [Theory]
    [InlineData(Cookies, DBusErrors.AuthFailed), InlineData(null, DBusErrors.Disconnected)]
    public async Task ADaemonWithAnotherHomeRefusesUsAndTheErrorNamesTheKeyring(string? mechanisms, string errorName)
    {
        using var otherHome = new TempFolder();
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new()
            {
                ListenAddress = Loopback,
                ExtraConfiguration = mechanisms,
                Environment = new Dictionary<string, string> { ["HOME"] = otherHome.Path },
            }
        );

        DBusException error = await Expect.ErrorAsync(errorName, bus.ConnectAsync());

        Assert.Contains(".dbus-keyrings", error.Message);
    }

    [Fact]
    public async Task ADaemonThatAllowsItTakesUsAnonymously()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ListenAddress = Loopback, ExtraConfiguration = "<auth>ANONYMOUS</auth><allow_anonymous/>" }
        );
        DBusConnection client = await bus.ConnectAsync();

        Assert.Null((await client.GetCredentialsAsync(client.UniqueName!)).UserId);
        DBusException error = await Expect.ErrorAsync(
            DBusErrors.AuthFailed,
            bus.ConnectAsync(new() { AuthMechanisms = DBusAuthMechanisms.CookieSha1 })
        );
        Assert.Contains("ANONYMOUS", error.Message);
    }

    [Fact]
    public async Task TheWrongFamilyIsNotTried()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ListenAddress = $"{Loopback},family=ipv4", ExtraConfiguration = Cookies }
        );

        DBusException error = await Expect.ErrorAsync(
            DBusErrors.NoServer,
            DBusConnection.ConnectAsync(bus.Address.Replace("ipv4", "ipv6", StringComparison.Ordinal))
        );

        Assert.Contains("no address of that family", error.Message);
    }

    [Fact]
    public async Task SendingADescriptorFailsClearlyAndLeavesTheConnectionUsable()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { ListenAddress = Loopback, ExtraConfiguration = Cookies });
        await Mirror.ServeAsync(await bus.ConnectAsync());
        MirrorProxy mirror = MirrorClient.ProxyOn(await bus.ConnectAsync());
        using SafeHandle file = TextFiles.Open("kept");

        DBusException error = await Assert.ThrowsAsync<DBusException>(() => mirror.ReadFilesAsync(file, [], [], 0));

        Assert.Equal(DBusErrors.NotSupported, error.ErrorName);
        Assert.Contains("descriptor", error.Message);
        await Assert.ThrowsAsync<DBusException>(() => mirror.OpenFilesAsync(["a reply that cannot be sent"]));
        Assert.Equal([2, 1], await mirror.ReverseAsync([1, 2]));
    }
}
