namespace DBusGen.Tests.Auth;

public sealed class AuthStateTests : IDisposable
{
    private const string ServerGuid = "0123456789abcdef0123456789abcdef";
    private const DBusAuthMechanisms All = DBusAuthMechanisms.External | DBusAuthMechanisms.CookieSha1 | DBusAuthMechanisms.Anonymous;

    private readonly TempFolder _folder = new();

    private Keyring Keyring => new(_folder["keys"]);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("AUTH", "REJECTED EXTERNAL DBUS_COOKIE_SHA1")]
    [InlineData("AUTH ANONYMOUS", "REJECTED")]
    [InlineData("AUTH EXTERNAL 3432", "OK")]
    [InlineData("AUTH EXTERNAL 3433", "REJECTED")]
    [InlineData("AUTH EXTERNAL zz", "REJECTED")]
    [InlineData("AUTH EXTERNAL|DATA", "DATA|OK")]
    [InlineData("AUTH EXTERNAL|CANCEL|AUTH EXTERNAL 3432", "DATA|REJECTED|OK")]
    [InlineData("AUTH EXTERNAL 3432|NEGOTIATE_UNIX_FD|AUTH", "OK|AGREE_UNIX_FD|ERROR")]
    [InlineData("AUTH EXTERNAL 3432|ERROR|NEGOTIATE_UNIX_FD", "OK|REJECTED|ERROR")]
    [InlineData("DATA 00|HELLO|CANCEL", "ERROR|ERROR|ERROR")]
    [InlineData("AUTH DBUS_COOKIE_SHA1 6e6f626f64793939", "REJECTED")]
    public void TheServerAnswersEachCommandForItsState(string commands, string answers)
    {
        ServerAuth server = Server(DBusAuthMechanisms.External | DBusAuthMechanisms.CookieSha1);

        Assert.All(commands.Split('|').Zip(answers.Split('|')), step => Assert.StartsWith(step.Second, server.Respond(step.First)));
        Assert.False(server.IsDone);
    }

    [Theory]
    [InlineData("BEGIN", "before it was accepted")]
    [InlineData("AUTH EXTERNAL 3432|CANCEL|BEGIN", "before it was accepted")]
    [InlineData("AUTH|AUTH|AUTH|AUTH|AUTH|AUTH|AUTH|AUTH", "rejected 8 times")]
    public void TheServerGivesUp(string commands, string reason)
    {
        ServerAuth server = Server(All);

        Assert.Contains(
            reason,
            Assert.Throws<DBusException>(() => Array.ForEach(commands.Split('|'), command => server.Respond(command))).Message
        );
    }

    [Theory]
    [InlineData("DATA|OK " + ServerGuid + "|AGREE_UNIX_FD", "DATA|NEGOTIATE_UNIX_FD|BEGIN", true)]
    [InlineData("OK " + ServerGuid + "|ERROR no", "NEGOTIATE_UNIX_FD|BEGIN", false)]
    [InlineData("REJECTED EXTERNAL|DATA|REJECTED ANONYMOUS", "AUTH EXTERNAL 3|CANCEL|AUTH ANONYMOUS", false)]
    [InlineData("WHAT|ERROR|REJECTED DBUS_COOKIE_SHA1|DATA 2e2e2f7820312061", "ERROR|CANCEL|AUTH DBUS_COOKIE_SHA1|CANCEL", false)]
    public void TheClientAnswersEachLineForItsState(string lines, string answers, bool passesHandles)
    {
        var client = new ClientAuth(All, wantsHandles: true, Keyring);

        Assert.Equal("AUTH EXTERNAL", client.Start());
        Assert.All(lines.Split('|').Zip(answers.Split('|')), step => Assert.StartsWith(step.Second, client.Respond(step.First)));
        Assert.Equal(passesHandles, client.PassesHandles);
    }

    [Theory]
    [InlineData("REJECTED KERBEROS_V4", "offers \"KERBEROS_V4\"")]
    [InlineData("OK 12", "not 32 hexadecimal digits")]
    [InlineData("ERROR|OK " + ServerGuid, "unexpectedly")]
    public void TheClientGivesUp(string lines, string reason)
    {
        var client = new ClientAuth(All, wantsHandles: true, Keyring);
        client.Start();

        Assert.Contains(reason, Assert.Throws<DBusException>(() => Array.ForEach(lines.Split('|'), line => client.Respond(line))).Message);
    }

    [Fact]
    public void OnlyAClientThatCanReadTheCookiePasses()
    {
        ServerAuth server = Server(DBusAuthMechanisms.CookieSha1);
        var client = new ClientAuth(DBusAuthMechanisms.CookieSha1, wantsHandles: false, Keyring);
        string start = client.Start();
        server.Respond(start);
        Assert.StartsWith("REJECTED", server.Respond($"DATA {AuthText.ToHex("abc " + new string('0', 40))}"));

        for (string? line = server.Respond(start); line is not null; )
        {
            line = server.Respond(client.Respond(line));
        }

        Assert.True(server.IsDone && client.IsDone);
        Assert.Equal(Libc.CurrentUserId, server.Peer?.UserId);
    }

    [Fact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void TheKeyringDropsExpiredCookiesAndRefusesAnOpenFolderOrAPath()
    {
        Keyring.GetFresh();
        string file = Path.Join(_folder["keys"], Keyring.DefaultContext);
        File.WriteAllText(file, "1 5 aa\n");

        (string id, string secret) = Keyring.GetFresh();

        Assert.Matches($@"^{id} \d+ {secret}\n$", File.ReadAllText(file));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
        Assert.Contains(
            "not a valid name",
            Assert.Throws<IOException>(() => Keyring.Find("../keys/" + Keyring.DefaultContext, id)).Message
        );
        File.SetUnixFileMode(_folder["keys"], (UnixFileMode)0b111_101_101);
        Assert.Contains("open to other users", Assert.Throws<IOException>(() => Keyring.Find(Keyring.DefaultContext, id)).Message);
    }

    private ServerAuth Server(DBusAuthMechanisms mechanisms) =>
        new(mechanisms, ServerGuid, new DBusCredentials { UserId = 42 }, canPassHandles: true, Keyring, _ => true);
}
