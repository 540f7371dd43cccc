using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>Finds the socket file that a killed server leaves behind, and that would keep its successor from listening.</summary>
internal static class StaleSocket
{
    /// <summary>Removes the file only if it is a socket on which nobody listens.</summary>
    public static void RemoveIfStale(string path)
    {
        if (OperatingSystem.IsLinux() && IsSocket(path) && IsDead(path))
        {
            File.Delete(path);
        }
    }

    /// <summary>The framework cannot tell a file's type, but opening a socket's file fails in a way of its own.</summary>
    private static bool IsSocket(string path)
    {
        var file = new FileInfo(path);
        if (!file.Exists || file.LinkTarget is not null)
        {
            return false;
        }

        int descriptor = Libc.Open(path, Libc.OpenWithoutBlocking);
        if (descriptor < 0)
        {
            return Marshal.GetLastPInvokeError() == Libc.NoSuchDevice;
        }

        _ = Libc.Close(descriptor);
        return false;
    }

    private static bool IsDead(string path)
    {
        // A live server whose queue is full would make a blocking attempt wait.
        using var probe = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified) { Blocking = false };
        try
        {
            probe.Connect(new UnixDomainSocketEndPoint(path));
            return false;
        }
        catch (SocketException error)
        {
            return error.SocketErrorCode == SocketError.ConnectionRefused;
        }
    }
}
