using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace DBusGen;

/// <summary>
/// Connects through libc. The framework's sockets would only be opened to be replaced by a descriptor of our own, and loading them costs a
/// short-lived program more than all the rest of connecting, and a native binary a tenth of its size.
/// </summary>
internal static unsafe class LinuxDialer
{
    // How often a connection that has to wait looks at its token.
    private const int PollMilliseconds = 20;

    // The family, then the name and its NUL.
    private const int UnixAddressSize = 110;

    /// <param name="name">A path, or a NUL and an abstract name. It must fit the address.</param>
    /// <param name="cancellationToken">Ends the wait for a busy server.</param>
    public static Transport ConnectUnix(string name, CancellationToken cancellationToken)
    {
        byte* address = stackalloc byte[UnixAddressSize];
        *(ushort*)address = Libc.UnixFamily;
        int length =
            sizeof(ushort) + Encoding.UTF8.GetBytes(name, new Span<byte>(address + sizeof(ushort), UnixAddressSize - sizeof(ushort)));
        SafeFileHandle socket = Connect(Libc.UnixFamily, address, length, cancellationToken);
        return new SocketTransport(socket, isUnix: true, socket);
    }

    /// <summary>Tries each of the host's addresses.</summary>
    public static Transport ConnectTcp(string host, int port, int family, CancellationToken cancellationToken)
    {
        var hints = new Libc.AddressInfo { Family = family, SocketType = Libc.StreamSocket };
        Libc.AddressInfo* first;
        if (Libc.FindAddresses(host, port.ToString(CultureInfo.InvariantCulture), &hints, &first) != 0)
        {
            throw new IOException($"The host {DisplayText.Quote(host)} has no address{(family == 0 ? "" : " of that family")}.");
        }

        try
        {
            for (Libc.AddressInfo* found = first; ; found = found->Next)
            {
                try
                {
                    SafeFileHandle socket = Connect(found->Family, found->Address, found->AddressLength, cancellationToken);
                    int on = 1;
                    _ = Libc.SetSocketOption(socket, Libc.TcpLevel, Libc.NoDelayOption, &on, sizeof(int));
                    return new SocketTransport(socket, isUnix: false, socket);
                }
                catch (IOException) when (found->Next is not null)
                {
                    // The host has another address to try.
                }
            }
        }
        finally
        {
            Libc.FreeAddresses(first);
        }
    }

    private static SafeFileHandle Connect(int family, void* address, int length, CancellationToken cancellationToken)
    {
        int descriptor = Libc.Socket(family, Libc.StreamCloseOnExec | Libc.NonBlocking, 0);
        if (descriptor < 0)
        {
            throw Libc.Failure("Creating a socket", Marshal.GetLastPInvokeError());
        }

        var socket = new SafeFileHandle(descriptor, ownsHandle: true);
        try
        {
            // The socket is non-blocking, so call connect again after each wait to learn whether the connection succeeded.
            while (Libc.Connect(descriptor, address, length) != 0)
            {
                int error = Marshal.GetLastPInvokeError();
                if (error == Libc.AlreadyConnected)
                {
                    break;
                }

                Wait(descriptor, error);
                cancellationToken.ThrowIfCancellationRequested();
            }

            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private static void Wait(int descriptor, int error)
    {
        switch (error)
        {
            case Libc.InProgress or Libc.AlreadyInProgress or Libc.Interrupted:
                var request = new Libc.PollRequest { Descriptor = descriptor, Wanted = Libc.PollOut };
                _ = Libc.Poll(&request, 1, PollMilliseconds);
                break;
            case Libc.WouldBlock:
                // The server's queue is full, and nothing tells when it has room.
                Thread.Sleep(PollMilliseconds);
                break;
            case Libc.NoSuchFile:
                throw new IOException("The socket does not exist.", error);
            default:
                throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
        }
    }
}
