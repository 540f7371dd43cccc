using System.Security.Cryptography;
using System.Text;

namespace DBusGen;

/// <summary>
/// A transport on its way to carrying messages. Authenticating blocks; if it fails or is cancelled, the transport is closed.
/// </summary>
internal sealed class Handshake(Transport transport, int maxMessageSize) : IDisposable
{
    // Bounds a peer that keeps sending commands that are neither accepted nor counted as attempts.
    private const int MaxLines = 32;

    private string _cookieNote = "";

    public Transport Transport { get; } = transport;

    public FrameAssembler Assembler { get; } = new(maxMessageSize);

    public string ServerGuid { get; private set; } = "";

    public bool PassesHandles { get; private set; }

    public DBusCredentials? Peer { get; private set; }

    /// <summary>The address that was dialled, if any.</summary>
    public DBusAddress? Address { get; set; }

    /// <summary>Both ends of a connection within this process, which have nothing to prove.</summary>
    public Handshake Trust(string guid)
    {
        ServerGuid = guid;
        PassesHandles = Transport.CanPassHandles;
        Peer = Transport.GetPeerCredentials();
        return this;
    }

    public Handshake AsClient(DBusAuthMechanisms allowed, Keyring keyring, string? expectedGuid, CancellationToken cancellationToken)
    {
        var client = new ClientAuth(allowed, Transport.CanPassHandles, keyring);
        return Run(
            lines =>
            {
                // The NUL goes alone, since some servers read it with a separate call that expects credentials.
                Transport.SendAll(new byte[1]);
                Send(client.Start());
                Converse(lines, client);
                ServerGuid = client.ServerGuid;
                Peer = Transport.GetPeerCredentials();
                _cookieNote = client.CookieNote;
                if (expectedGuid is not null && !ServerGuid.Equals(expectedGuid, StringComparison.OrdinalIgnoreCase))
                {
                    throw AuthText.Failure($"the server's guid is {ServerGuid}, but the address names {DisplayText.Quote(expectedGuid)}");
                }
            },
            cancellationToken
        );
    }

    public Handshake AsServer(
        DBusAuthMechanisms allowed,
        Keyring keyring,
        string guid,
        byte[]? nonce,
        Func<DBusCredentials, bool> admit,
        CancellationToken cancellationToken
    ) =>
        Run(
            lines =>
            {
                if (nonce is not null && !CryptographicOperations.FixedTimeEquals(lines.ReadBytes(nonce.Length), nonce))
                {
                    throw AuthText.Failure("the client sent the wrong nonce");
                }

                if (lines.ReadBytes(1)[0] != 0)
                {
                    throw AuthText.Failure("the client's first byte must be NUL");
                }

                var server = new ServerAuth(allowed, guid, Transport.GetPeerCredentials(), Transport.CanPassHandles, keyring, admit);
                Converse(lines, server);
                ServerGuid = guid;
                Peer = server.Peer;
            },
            cancellationToken
        );

    /// <summary>
    /// Explains a bus that hung up before it answered <c>Hello</c>, which is all that dbus-daemon tells a user whom it refuses.
    /// </summary>
    public DBusException ExplainHangUp(Exception cause) =>
        new(
            DBusErrors.Disconnected,
            $"The bus{(Address is null ? "" : $" at {Address}")} closed the connection right after authentication, as it does to a user that it does not admit{_cookieNote}.",
            cause
        );

    public void Dispose()
    {
        Transport.Dispose();
        Assembler.Dispose();
    }

    private Handshake Run(Action<AuthLineReader> exchange, CancellationToken cancellationToken)
    {
        try
        {
            var lines = new AuthLineReader(Transport, Assembler);
            using (cancellationToken.Register(Transport.Dispose))
            {
                exchange(lines);
            }

            cancellationToken.ThrowIfCancellationRequested();
            lines.HandOver();
            return this;
        }
        catch
        {
            Dispose();
            cancellationToken.ThrowIfCancellationRequested();
            throw;
        }
    }

    private void Converse(AuthLineReader lines, IAuthConversation conversation)
    {
        for (int count = 0; !conversation.IsDone; count++)
        {
            if (count == MaxLines)
            {
                throw AuthText.Failure($"there was no result after {MaxLines} lines");
            }

            Send(conversation.Respond(lines.ReadLine()));
        }

        PassesHandles = conversation.PassesHandles;
    }

    private void Send(string? line) => Transport.SendAll(line is null ? default : Encoding.UTF8.GetBytes(line + "\r\n"));
}
