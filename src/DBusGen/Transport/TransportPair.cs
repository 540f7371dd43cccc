using System.IO.Pipelines;

namespace DBusGen;

/// <summary>Two transports joined within the process.</summary>
internal static class TransportPair
{
    public static (Transport First, Transport Second) Create()
    {
        if (OperatingSystem.IsLinux())
        {
            var (first, second) = SocketTransport.CreateSocketPair();
            return (new SocketTransport(first, isUnix: true, first), new SocketTransport(second, isUnix: true, second));
        }

        var forth = new Pipe();
        var back = new Pipe();
        return (new PipeTransport(back.Reader, forth.Writer), new PipeTransport(forth.Reader, back.Writer));
    }
}
