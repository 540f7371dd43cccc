using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace DBusGen;

/// <summary>The server's side of authentication.</summary>
/// <param name="allowed">The mechanisms to offer.</param>
/// <param name="guid">The server's guid.</param>
/// <param name="socketPeer">Whom the kernel reports at the other end, if it does.</param>
/// <param name="canPassHandles">Whether the transport carries descriptors.</param>
/// <param name="keyring">The cookies.</param>
/// <param name="admit">Decides on a peer whose identity is proven.</param>
internal sealed class ServerAuth(
    DBusAuthMechanisms allowed,
    string guid,
    DBusCredentials? socketPeer,
    bool canPassHandles,
    Keyring keyring,
    Func<DBusCredentials, bool> admit
) : IAuthConversation
{
    // A client that lists the mechanisms and then tries each, EXTERNAL in both forms, is rejected at most five times.
    private const int MaxRejections = 8;

    private readonly DBusAuthMechanisms _offered = socketPeer is null ? allowed & ~DBusAuthMechanisms.External : allowed;
    private DBusAuthMechanisms _mechanism;
    private (string Challenge, string Secret)? _cookie;
    private State _state;
    private int _rejections;

    private enum State
    {
        WaitingForAuth,
        WaitingForData,
        WaitingForBegin,
        Done,
    }

    public bool IsDone => _state == State.Done;

    public bool PassesHandles { get; private set; }

    public DBusCredentials? Peer { get; private set; }

    public string? Respond(string line)
    {
        (string command, string? argument) = AuthText.SplitWord(line);
        switch (_state, command)
        {
            case (State.WaitingForAuth, "AUTH"):
                return StartMechanism(argument ?? "");
            case (State.WaitingForData, "DATA"):
                return TakeResponse(argument);
            case (State.WaitingForBegin, "NEGOTIATE_UNIX_FD"):
                PassesHandles = canPassHandles;
                return canPassHandles ? "AGREE_UNIX_FD" : "ERROR This transport cannot pass file descriptors";
            case (State.WaitingForBegin, "BEGIN"):
                _state = State.Done;
                return null;
            case (_, "BEGIN"):
                throw AuthText.Failure("the client sent BEGIN before it was accepted");
            case (_, "ERROR") or (not State.WaitingForAuth, "CANCEL"):
                return Reject();
            default:
                return "ERROR Unknown or misplaced command";
        }
    }

    private string StartMechanism(string argument)
    {
        (string name, string? initialResponse) = AuthText.SplitWord(argument);
        _mechanism =
            _offered
            & name switch
            {
                AuthText.External => DBusAuthMechanisms.External,
                AuthText.Cookie => DBusAuthMechanisms.CookieSha1,
                AuthText.Anonymous => DBusAuthMechanisms.Anonymous,
                _ => DBusAuthMechanisms.None,
            };
        _state = State.WaitingForData;
        return _mechanism == DBusAuthMechanisms.None ? Reject()
            : initialResponse is null && _mechanism != DBusAuthMechanisms.Anonymous ? "DATA"
            : TakeResponse(initialResponse);
    }

    private string TakeResponse(string? hex) =>
        AuthText.FromHex(hex) is not { } response
            ? Reject()
            : _mechanism switch
            {
                DBusAuthMechanisms.External => response.Length == 0 || response == $"{socketPeer!.UserId}" ? Admit(socketPeer!) : Reject(),
                DBusAuthMechanisms.Anonymous => Admit(new DBusCredentials()),
                _ => _cookie is { } cookie ? CheckProof(response, cookie.Challenge, cookie.Secret) : Challenge(response),
            };

    private string Challenge(string user)
    {
        // The cookie lies in our own home directory, so it can only prove that the client is our own user.
        if (user != $"{Libc.CurrentUserId}" && user != Environment.UserName)
        {
            return Reject();
        }

        try
        {
            (string id, string secret) = keyring.GetFresh();
            _cookie = (Keyring.NewSecret(), secret);
            return $"DATA {AuthText.ToHex($"{Keyring.DefaultContext} {id} {_cookie.Value.Challenge}")}";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Reject();
        }
    }

    private string CheckProof(string response, string challenge, string secret) =>
        response.Split(' ') is [{ Length: > 0 } clientChallenge, var proof]
        && CryptographicOperations.FixedTimeEquals(
            MemoryMarshal.AsBytes(proof.AsSpan()),
            MemoryMarshal.AsBytes(Keyring.Prove(challenge, clientChallenge, secret).AsSpan())
        )
            ? Admit(new DBusCredentials { UserId = Libc.CurrentUserId })
            : Reject();

    private string Admit(DBusCredentials peer)
    {
        // Ending here, instead of rejecting, keeps a refused user from coming back as an anonymous one.
        if (!admit(peer))
        {
            string who = peer.UserId is { } id ? $"user {id}" : "anonymous peers";
            throw AuthText.Failure($"the server does not admit {who}");
        }

        Peer = peer;
        _state = State.WaitingForBegin;
        return $"OK {guid}";
    }

    private string Reject()
    {
        if (++_rejections == MaxRejections)
        {
            throw AuthText.Failure($"the client was rejected {MaxRejections} times");
        }

        _state = State.WaitingForAuth;
        _cookie = null;
        Peer = null;
        PassesHandles = false;
        return $"REJECTED{Offer(DBusAuthMechanisms.External)}{Offer(DBusAuthMechanisms.CookieSha1)}{Offer(DBusAuthMechanisms.Anonymous)}";

        string Offer(DBusAuthMechanisms mechanism) => (_offered & mechanism) != 0 ? $" {AuthText.NameOf(mechanism)}" : "";
    }
}
