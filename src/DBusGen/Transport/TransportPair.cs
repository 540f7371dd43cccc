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

        Pipe forth = new(),
            back = new();
        return (
            new StreamTransport(back.Reader.AsStream(), forth.Writer.AsStream()),
            new StreamTransport(forth.Reader.AsStream(), back.Writer.AsStream())
        );
    }
}
