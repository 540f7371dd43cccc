using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace DBusGen;

/// <summary>Opens the transport that an address names. It blocks, so it runs on a thread of its own.</summary>
internal static class Dialer
{
    public const int NonceSize = 16;

    private const int MaxUnixNameBytes = 107;

    /// <summary>Opens a <c>memory</c> address. DBusGen.Testing sets it, when it starts its first bus in memory.</summary>
    public static Func<DBusAddress, Transport>? ConnectInMemory { get; set; }

    public static Transport Connect(DBusAddress address, CancellationToken cancellationToken) =>
        address.Transport switch
        {
            "unix" => ConnectUnix(address, cancellationToken),
            "tcp" => ConnectTcp(address, cancellationToken),
            "nonce-tcp" => ConnectWithNonce(address, cancellationToken),
            "unixexec" => ChildProcess.Start(address),
            "memory" => ConnectInMemory?.Invoke(address)
                ?? throw new IOException("Only the process that made a bus in memory can reach it."),
            _ => throw new DBusException(
                DBusErrors.NotSupported,
                $"The transport {DisplayText.Quote(address.Transport)} is not supported; use unix, tcp, nonce-tcp or unixexec."
            ),
        };

    public static int ParsePort(DBusAddress address) =>
        ushort.TryParse(address["port"] ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? port
            : throw address.Unusable("needs a port from 0 to 65535");

    public static IPAddress[] Resolve(DBusAddress address, string host)
    {
        AddressFamily family = ParseFamily(address);
        IPAddress[] found = IPAddress.TryParse(host, out IPAddress? literal)
            ? (family == AddressFamily.Unspecified || family == literal.AddressFamily ? [literal] : [])
            : Dns.GetHostAddresses(host, family);
        return found.Length > 0 ? found : throw new IOException($"The host {DisplayText.Quote(host)} has no address of that family.");
    }

    public static UnixDomainSocketEndPoint UnixEndPoint(DBusAddress address, string path)
    {
        try
        {
            return new UnixDomainSocketEndPoint(path);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw address.Unusable("needs a socket name of 1 to 107 bytes");
        }
    }

    private static AddressFamily ParseFamily(DBusAddress address) =>
        address["family"] switch
        {
            null => AddressFamily.Unspecified,
            "ipv4" => AddressFamily.InterNetwork,
            "ipv6" => AddressFamily.InterNetworkV6,
            _ => throw address.Unusable("takes the family ipv4 or ipv6"),
        };

    private static Transport ConnectUnix(DBusAddress address, CancellationToken cancellationToken)
    {
        string name = (address["path"], address["abstract"]) switch
        {
            ({ } path, null) => path,
            (null, { } abstractName) => "\0" + abstractName,
            _ => throw address.Unusable("needs either a path or an abstract name to connect to"),
        };
        if (name.Length == 0 || Encoding.UTF8.GetByteCount(name.TrimStart('\0')) > MaxUnixNameBytes)
        {
            throw address.Unusable($"needs a socket name of 1 to {MaxUnixNameBytes} bytes");
        }

        return OperatingSystem.IsLinux()
            ? LinuxDialer.ConnectUnix(name, cancellationToken)
            : ConnectUnixElsewhere(address, name, cancellationToken);
    }

    private static Transport ConnectUnixElsewhere(DBusAddress address, string name, CancellationToken cancellationToken)
    {
        try
        {
            return Connect(UnixEndPoint(address, name), cancellationToken);
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressNotAvailable)
        {
            // The framework words a missing file as "Cannot assign requested address".
            throw new IOException("The socket does not exist.", error);
        }
    }

    private static Transport ConnectTcp(DBusAddress address, CancellationToken cancellationToken)
    {
        int port = ParsePort(address) is > 0 and var given ? given : throw address.Unusable("needs a port to connect to");
        string host = address["host"] ?? "localhost";
        if (OperatingSystem.IsLinux())
        {
            int family = ParseFamily(address) switch
            {
                AddressFamily.InterNetwork => Libc.IPv4Family,
                AddressFamily.InterNetworkV6 => Libc.IPv6Family,
                _ => 0,
            };
            return LinuxDialer.ConnectTcp(host.Trim('[', ']'), port, family, cancellationToken);
        }

        IPAddress[] hosts = Resolve(address, host);
        for (int i = 0; ; i++)
        {
            try
            {
                return Connect(new IPEndPoint(hosts[i], port), cancellationToken);
            }
            catch (SocketException) when (i < hosts.Length - 1)
            {
                // The host has another address to try.
            }
        }
    }

    private static Transport ConnectWithNonce(DBusAddress address, CancellationToken cancellationToken)
    {
        // Read one extra byte to detect a longer file, which is not a nonce and whose content must not be sent to the host.
        byte[] nonce = new byte[NonceSize + 1];
        using (var file = File.OpenHandle(address["noncefile"] ?? throw address.Unusable("needs a noncefile")))
        {
            if (RandomAccess.Read(file, nonce, 0) != NonceSize)
            {
                throw new IOException("The nonce file must hold exactly 16 bytes.");
            }
        }

        Transport transport = ConnectTcp(address, cancellationToken);
        try
        {
            transport.SendAll(nonce.AsMemory(0, NonceSize));
            return transport;
        }
        catch
        {
            transport.Dispose();
            throw;
        }
    }

    private static Transport Connect(EndPoint endPoint, CancellationToken cancellationToken)
    {
        var socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            // Closing the socket is the only way to interrupt a blocking connect.
            using (cancellationToken.Register(socket.Dispose))
            {
                socket.Connect(endPoint);
            }

            return SocketTransport.Wrap(socket);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
