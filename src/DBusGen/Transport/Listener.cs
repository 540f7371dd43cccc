using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;

namespace DBusGen;

/// <summary>A listening socket, and the address by which clients reach it.</summary>
internal sealed class Listener : IDisposable
{
    private readonly Socket _socket;
    private readonly DirectoryInfo? _nonceDirectory;

    public Listener(DBusAddress address, string guid)
    {
        Dictionary<string, string> parameters = [];
        EndPoint endPoint = address.Transport switch
        {
            "unix" => ChooseUnixEndPoint(address, parameters),
            "tcp" or "nonce-tcp" => ChooseTcpEndPoint(address, parameters),
            _ => throw new DBusException(
                DBusErrors.NotSupported,
                $"Listening on the transport {DisplayText.Quote(address.Transport)} is not supported; use unix, tcp or nonce-tcp."
            ),
        };

        if (parameters.TryGetValue("path", out string? path))
        {
            StaleSocket.RemoveIfStale(path);
        }

        // The framework deletes the file of a bound unix socket when the socket is disposed.
        _socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            _socket.Bind(endPoint);
            _socket.Listen();
            if (_socket.LocalEndPoint is IPEndPoint bound)
            {
                parameters["port"] = $"{bound.Port}";
            }

            if (address.Transport == "nonce-tcp")
            {
                Nonce = RandomNumberGenerator.GetBytes(Dialer.NonceSize);
                _nonceDirectory = Directory.CreateTempSubdirectory("dbus-nonce-");
                File.WriteAllBytes(parameters["noncefile"] = Path.Join(_nonceDirectory.FullName, "nonce"), Nonce);
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        parameters["guid"] = guid;
        Address = new DBusAddress(address.Transport, parameters);
    }

    public DBusAddress Address { get; }

    /// <summary>What a client must send first, on <c>nonce-tcp</c>.</summary>
    public byte[]? Nonce { get; }

    public Transport Accept()
    {
        Socket socket = _socket.Accept();
        try
        {
            return SocketTransport.Wrap(socket);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        _socket.Dispose();
        if (Directory.Exists(_nonceDirectory?.FullName))
        {
            _nonceDirectory.Delete(recursive: true);
        }
    }

    private static UnixDomainSocketEndPoint ChooseUnixEndPoint(DBusAddress address, Dictionary<string, string> parameters) =>
        Dialer.UnixEndPoint(
            address,
            (address["path"], address["abstract"], address["dir"] ?? address["tmpdir"], address["runtime"]) switch
            {
                ({ } path, null, null, null) => parameters["path"] = path,
                (null, { } name, null, null) => "\0" + (parameters["abstract"] = name),
                (null, null, { } directory, null) => parameters["path"] = Path.Join(
                    directory,
                    $"dbus-{Guid.NewGuid().ToString("N")[..12]}"
                ),
                (null, null, null, "yes") => parameters["path"] = Path.Join(
                    Environment.GetEnvironmentVariable("XDG_RUNTIME_DIR")
                        ?? throw address.Unusable("with runtime=yes needs XDG_RUNTIME_DIR to be set"),
                    "bus"
                ),
                _ => throw address.Unusable("needs exactly one of path, abstract, dir, tmpdir and runtime=yes to listen on"),
            }
        );

    private static IPEndPoint ChooseTcpEndPoint(DBusAddress address, Dictionary<string, string> parameters)
    {
        string host = parameters["host"] = address["host"] ?? "localhost";
        string bind = address["bind"] ?? host;
        IPAddress chosen =
            bind == "*" ? (address["family"] == "ipv6" ? IPAddress.IPv6Any : IPAddress.Any) : Dialer.Resolve(address, bind)[0];
        parameters["family"] = chosen.AddressFamily == AddressFamily.InterNetwork ? "ipv4" : "ipv6";
        return new IPEndPoint(chosen, Dialer.ParsePort(address));
    }
}
