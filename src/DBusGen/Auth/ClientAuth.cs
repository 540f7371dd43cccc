namespace DBusGen;

/// <summary>The client's side of authentication.</summary>
internal sealed class ClientAuth : IAuthConversation
{
    private readonly Queue<Attempt> _attempts = new();
    private readonly bool _wantsHandles;
    private readonly Keyring _keyring;
    private DBusAuthMechanisms _mechanism;
    private State _state;
    private string? _cookieProblem;

    public ClientAuth(DBusAuthMechanisms allowed, bool wantsHandles, Keyring keyring)
    {
        _wantsHandles = wantsHandles;
        _keyring = keyring;
        string user = Libc.CurrentUserId is { } id ? $"{id}" : Environment.UserName;

        // On a unix socket, the one transport with handles, claim no identity first: in a user namespace,
        // our uid is not the one that the server sees. Older servers insist on one.
        if (wantsHandles)
        {
            Add(DBusAuthMechanisms.External, null);
        }

        Add(DBusAuthMechanisms.External, user);
        Add(DBusAuthMechanisms.CookieSha1, user);

        // On other transports, EXTERNAL with no identity comes late, since it only helps in a tunnel to a unix socket. Over TCP, libdbus
        // accepts it, treats us as anonymous, and hangs up.
        if (!wantsHandles)
        {
            Add(DBusAuthMechanisms.External, null);
        }

        Add(DBusAuthMechanisms.Anonymous, "DBusGen");

        void Add(DBusAuthMechanisms mechanism, string? identity)
        {
            if ((allowed & mechanism) != 0)
            {
                _attempts.Enqueue(new Attempt(mechanism, identity));
            }
        }
    }

    private enum State
    {
        WaitingForData,
        WaitingForOk,
        WaitingForReject,
        WaitingForAgreement,
        Done,
    }

    public bool IsDone => _state == State.Done;

    public bool PassesHandles { get; private set; }

    public string ServerGuid { get; private set; } = "";

    /// <summary>Why a cookie could not be proven, in brackets after a space; or nothing.</summary>
    public string CookieNote => _cookieProblem is null ? "" : $" ({_cookieProblem})";

    public string Start() => NextAttempt(null);

    public string Respond(string line)
    {
        (string command, string? argument) = AuthText.SplitWord(line);
        return (_state, command) switch
        {
            (State.WaitingForAgreement, "AGREE_UNIX_FD" or "ERROR") => Begin(passesHandles: command != "ERROR"),
            (not State.WaitingForAgreement, "REJECTED") => NextAttempt(argument ?? ""),
            (State.WaitingForAgreement or State.WaitingForReject, _) => throw AuthText.Failure(
                $"the server unexpectedly sent {DisplayText.Quote(line)}"
            ),
            (_, "OK") => Accept(argument ?? ""),
            (State.WaitingForData, "DATA") => AnswerChallenge(AuthText.FromHex(argument)),
            (_, "DATA" or "ERROR") => Cancel(),
            _ => "ERROR Unknown command",
        };
    }

    private string NextAttempt(string? offered)
    {
        while (_attempts.TryDequeue(out Attempt? attempt))
        {
            string name = AuthText.NameOf(attempt.Mechanism);
            if (string.IsNullOrEmpty(offered) || Array.IndexOf(offered.Split(' '), name) >= 0)
            {
                _mechanism = attempt.Mechanism;
                _state =
                    attempt.Identity is null || _mechanism == DBusAuthMechanisms.CookieSha1 ? State.WaitingForData : State.WaitingForOk;
                return attempt.Identity is null ? $"AUTH {name}" : $"AUTH {name} {AuthText.ToHex(attempt.Identity)}";
            }
        }

        throw AuthText.Failure(
            offered is null
                ? "no mechanism is allowed"
                : $"the server, which offers {DisplayText.Quote(offered)}, rejected every attempt{CookieNote}"
        );
    }

    private string AnswerChallenge(string? challenge)
    {
        _state = State.WaitingForOk;
        if (_mechanism == DBusAuthMechanisms.External)
        {
            return "DATA";
        }

        try
        {
            if (challenge?.Split(' ') is not [var context, var id, var serverChallenge])
            {
                throw new IOException("The cookie challenge is malformed.");
            }

            string ownChallenge = Keyring.NewSecret();
            return $"DATA {AuthText.ToHex($"{ownChallenge} {Keyring.Prove(serverChallenge, ownChallenge, _keyring.Find(context, id))}")}";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _cookieProblem = error.Message;
            return Cancel();
        }
    }

    private string Accept(string guid)
    {
        ServerGuid = AuthText.IsGuid(guid)
            ? guid
            : throw AuthText.Failure($"the server's guid {DisplayText.Quote(guid)} is not 32 hexadecimal digits");
        _state = State.WaitingForAgreement;
        return _wantsHandles ? "NEGOTIATE_UNIX_FD" : Begin(passesHandles: false);
    }

    private string Cancel()
    {
        _state = State.WaitingForReject;
        return "CANCEL";
    }

    private string Begin(bool passesHandles)
    {
        _state = State.Done;
        PassesHandles = passesHandles;
        return "BEGIN";
    }

    private sealed class Attempt(DBusAuthMechanisms mechanism, string? identity)
    {
        public DBusAuthMechanisms Mechanism { get; } = mechanism;

        public string? Identity { get; } = identity;
    }
}
