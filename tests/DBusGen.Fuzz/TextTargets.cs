namespace DBusGen.Fuzz;

internal static class TextTargets
{
    // It cannot be created, so no input can make the fuzzer write a file.
    private static readonly Keyring NoKeyring = new("/dev/null/keyring");

    public static void Signature(string text)
    {
        if (DBusGen.Signature.TryParse(text, out Signature signature))
        {
            FuzzTarget.Require(
                string.Concat(signature.GetCompleteTypes().Select(type => TypeNode.Of(type.Value).Text)) == text,
                "the types add up to the signature"
            );
        }
    }

    public static void Address(string text)
    {
        foreach (DBusAddress address in ParseOrNull(DBusAddress.ParseList, text) ?? [])
        {
            FuzzTarget.Require(DBusAddress.Parse(address.ToString()).Parameters.SequenceEqual(address.Parameters), "the address survives");
        }
    }

    public static void MatchRule(string text)
    {
        if (ParseOrNull(DBusMatchRule.Parse, text) is { } rule)
        {
            FuzzTarget.Require(DBusMatchRule.Parse(rule.ToString()) == rule, "the rule survives");
            rule.Matches(DBusMessage.CreateSignal("/a", "b.c", "D", "'", 1, "", new ObjectPath("/b")));
        }
    }

    public static void Auth(string text)
    {
        const DBusAuthMechanisms All = DBusAuthMechanisms.External | DBusAuthMechanisms.CookieSha1 | DBusAuthMechanisms.Anonymous;
        var client = new ClientAuth(All, wantsHandles: true, NoKeyring);
        var server = new ServerAuth(All, new string('0', 32), new DBusCredentials { UserId = 7 }, canPassHandles: true, NoKeyring, peer =>
            peer.UserId == 7
        );
        client.Start();
        Converse(client, text);
        Converse(server, text);
        FuzzTarget.Require(!server.IsDone || server.Peer?.UserId == 7, "only the admitted user gets in");
    }

    private static void Converse(IAuthConversation side, string text)
    {
        try
        {
            foreach (string line in text.Split('\n').TakeWhile(_ => !side.IsDone))
            {
                FuzzTarget.Require(
                    side.Respond(line)?.AsSpan().ContainsAnyExceptInRange(' ', '~') != true,
                    "an answer is one printable line"
                );
            }
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.AuthFailed)
        {
            // The documented way to refuse.
        }
    }

    private static T? ParseOrNull<T>(Func<string, T> parse, string text)
        where T : class
    {
        try
        {
            return parse(text);
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
