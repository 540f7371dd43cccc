using System.Net.Sockets;

namespace DBusGen.Hosting;

/// <summary>
/// The socket on which systemd takes a service's status. Microsoft's package for it would send the same, but only after the names are
/// released.
/// </summary>
internal sealed class ServiceManagerSocket(string address)
{
    /// <summary>Gives null unless systemd started this process and listens to it.</summary>
    public static ServiceManagerSocket? FromEnvironment() =>
        Environment.GetEnvironmentVariable("NOTIFY_SOCKET") switch
        {
            ['/', ..] path => new(path),
            ['@', .. var abstractName] => new('\0' + abstractName),
            _ => null,
        };

    /// <exception cref="SocketException">Nothing listens there.</exception>
    public void SendStopping()
    {
        using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        socket.SendTo("STOPPING=1"u8, new UnixDomainSocketEndPoint(address));
    }
}
