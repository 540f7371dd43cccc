using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;

namespace DBusGen.Testing.Memory;

/// <summary>One connection as the bus sees it. It authenticates the connection, and cuts its bytes into messages for the router.</summary>
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "Close disposes the parser, and the connection owns the transport."
)]
internal sealed class Peer
{
    private readonly Router _router;
    private readonly ServerAuth _auth;
    private readonly StringBuilder _authLine = new();
    private readonly DBusMessageParser _parser;

    public Peer(Router router, DBusCredentials credentials)
    {
        _router = router;
        Credentials = credentials;
        Transport = new MemoryTransport(this, router.Setup.Limits.SentBytes);
        _parser = new DBusMessageParser(router.Setup.Limits.MessageBytes);

        // Cookies are not offered, since they are files.
        const DBusAuthMechanisms Offered = DBusAuthMechanisms.External | DBusAuthMechanisms.Anonymous;
        _auth = new ServerAuth(Offered, router.Guid, credentials, Transport.CanPassHandles, new Keyring(), static _ => true);
    }

    public MemoryTransport Transport { get; }

    public DBusCredentials Credentials { get; }

    /// <summary>Null until it has said <c>Hello</c>.</summary>
    public string? Name { get; set; }

    /// <summary>The names that it owns or waits for, oldest first, beginning with the unique one.</summary>
    public List<string> Names { get; } = [];

    public MatchRules Rules { get; } = new();

    public bool IsMonitor { get; set; }

    public bool IsClosed { get; private set; }

    /// <summary>The bytes for it that a tap is holding, which count as unread.</summary>
    public long HeldBytes { get; set; }

    public bool TakesHandles => _auth.PassesHandles;

    public bool IsQueueFull => Transport.UnreadBytes + HeldBytes > _router.Setup.Limits.UnreadBytes;

    /// <summary>A bus that has been restarted gives the same unique names again, so the name alone does not tell.</summary>
    public bool Is(DBusConnection connection) => connection.UniqueName == Name && connection.ServerGuid == _router.Guid;

    /// <summary>Acts on what the connection has sent. Like dbus-daemon, the bus hangs up on whoever breaks the protocol.</summary>
    public void Take(ReadOnlySpan<byte> bytes, SafeHandle[]? handles)
    {
        lock (_router.Setup.Gate)
        {
            if (IsClosed)
            {
                throw new IOException("The bus has closed the connection.");
            }

            try
            {
                ReadOnlySpan<byte> rest = _auth.IsDone ? bytes : Authenticate(bytes);
                _parser.Feed(rest, Descriptors.DuplicateAll(handles ?? []));
                RouteMessages();
            }
            catch (DBusException)
            {
                _router.Disconnect(this);
            }
        }
    }

    /// <summary>The connection has closed its end.</summary>
    public void HangUp()
    {
        lock (_router.Setup.Gate)
        {
            _router.Disconnect(this);
        }
    }

    public void Close()
    {
        IsClosed = true;
        _parser.Dispose();
        Transport.StopReceiving();
    }

    /// <summary>Returns the bytes that follow the authentication.</summary>
    private ReadOnlySpan<byte> Authenticate(ReadOnlySpan<byte> bytes)
    {
        while (!_auth.IsDone && !bytes.IsEmpty)
        {
            char next = (char)bytes[0];
            bytes = bytes[1..];
            if (next != '\n')
            {
                _authLine.Append(next);
                continue;
            }

            if (_auth.Respond(_authLine.ToString().Trim('\0', '\r')) is { } answer)
            {
                Transport.Deliver(Encoding.ASCII.GetBytes($"{answer}\r\n"), null);
            }

            _authLine.Clear();
        }

        return bytes;
    }

    private void RouteMessages()
    {
        while (!IsClosed && _parser.TryRead(out DBusMessage? message))
        {
            if (IsMonitor || message.Handles.Count > _router.Setup.Limits.MessageHandles)
            {
                message.Dispose();
                _router.Disconnect(this);
            }
            else
            {
                _router.Route(this, message);
            }
        }
    }
}
