using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace DBusGen;

/// <summary>A Linux stream socket.</summary>
internal sealed unsafe class SocketTransport : Transport
{
    // A control header and 253 descriptors, rounded up to whole words.
    private const int ControlWords = 132;

    // The kernel caps this at net.core.wmem_max. The more fits, the rarer the hand-over to the writing thread.
    private const int SendBufferSize = 4 << 20;

    private readonly SafeHandle _socket;
    private readonly bool _isUnix;
    private IDisposable? _owner;

    /// <param name="socket">The connected socket.</param>
    /// <param name="isUnix">Whether it can carry descriptors and credentials.</param>
    /// <param name="owner">What closes the socket, and whatever else ends with it.</param>
    public SocketTransport(SafeHandle socket, bool isUnix, IDisposable owner)
    {
        _socket = socket;
        _isUnix = isUnix;
        _owner = owner;
        if (isUnix)
        {
            int size = SendBufferSize;
            _ = Libc.SetSocketOption(socket, Libc.SocketLevel, Libc.SendBufferOption, &size, sizeof(int));
        }
    }

    public override bool CanPassHandles => _isUnix;

    public static Transport Wrap(Socket socket)
    {
        bool isUnix = socket.AddressFamily == AddressFamily.Unix;
        if (!isUnix)
        {
            socket.NoDelay = true;
        }

        if (!OperatingSystem.IsLinux())
        {
            return StreamTransport.Over(new NetworkStream(socket, ownsSocket: true));
        }

        // A Socket that is disposed while in use resets the connection, so work on a descriptor of our own.
        using (socket)
        {
            SafeFileHandle handle = Descriptors.Duplicate(socket.SafeHandle);
            return new SocketTransport(handle, isUnix, handle);
        }
    }

    public static (SafeHandle First, SafeHandle Second) CreateSocketPair()
    {
        int* sockets = stackalloc int[2];
        return Libc.SocketPair(Libc.UnixFamily, Libc.StreamCloseOnExec, 0, sockets) == 0
            ? (new SafeFileHandle(sockets[0], ownsHandle: true), new SafeFileHandle(sockets[1], ownsHandle: true))
            : throw Libc.Failure("Creating a socket pair", Marshal.GetLastPInvokeError());
    }

    public override DBusCredentials? GetPeerCredentials()
    {
        uint* ids = stackalloc uint[3];
        int length = 3 * sizeof(uint);
        if (!_isUnix || Libc.GetSocketOption(_socket, Libc.SocketLevel, Libc.PeerCredentialsOption, ids, &length) != 0)
        {
            return null;
        }

        // The process id is 0 when the peer lives in a pid namespace that we cannot see.
        return new DBusCredentials
        {
            ProcessId = ids[0] == 0 ? null : (int)ids[0],
            UserId = ids[1],
            GroupIds = GetPeerGroups(ids[2]),
        };
    }

    public override SafeHandle? OpenPeerProcess()
    {
        int descriptor = -1;
        int length = sizeof(int);
        bool isOffered = _isUnix && Libc.GetSocketOption(_socket, Libc.SocketLevel, Libc.PeerProcessOption, &descriptor, &length) == 0;
        return isOffered ? new SafeFileHandle(descriptor, ownsHandle: true) : null;
    }

    /// <summary>Stays awake until there is input, or the time is over. Other threads that are ready to run go first.</summary>
    public void SpinForInput(TimeSpan limit)
    {
        long start = Stopwatch.GetTimestamp();
        while (!Poll(Libc.PollIn, milliseconds: 0) && Stopwatch.GetElapsedTime(start) < limit)
        {
            Thread.Yield();
        }
    }

    [SkipLocalsInit]
    public override int Receive(Span<byte> buffer, FrameAssembler handleSink)
    {
        ulong* control = stackalloc ulong[ControlWords];
        fixed (byte* start = buffer)
        {
            var vector = new Libc.IOVector { Start = start, Length = (nuint)buffer.Length };
            for (bool mustWait = !handleSink.HasFilledBuffer; ; mustWait = true)
            {
                // A thread blocked in recvmsg is also woken each time the peer reads what we sent; one in poll is not.
                if (mustWait)
                {
                    Poll(Libc.PollIn, Timeout.Infinite);
                }

                var message = new Libc.SocketMessage
                {
                    Vectors = &vector,
                    VectorCount = 1,
                    Control = control,
                    ControlLength = ControlWords * sizeof(ulong),
                };
                nint count = Libc.ReceiveMessage(_socket, &message, Libc.DontWait | Libc.ReceiveCloseOnExec);
                if (count >= 0)
                {
                    TakeHandles(message, handleSink);
                    return (int)count;
                }

                ThrowUnlessTransient("Receiving");
            }
        }
    }

    [SkipLocalsInit]
    public override int TrySend(ReadOnlySpan<byte> bytes, SafeHandle[]? handles)
    {
        ulong* control = stackalloc ulong[ControlWords];
        fixed (byte* start = bytes)
        {
            var vector = new Libc.IOVector { Start = start, Length = (nuint)bytes.Length };
            var message = new Libc.SocketMessage { Vectors = &vector, VectorCount = 1 };
            if (handles is not null)
            {
                // These are the send queue's own duplicates, so nobody can close them during the call.
                var header = (Libc.ControlHeader*)control;
                *header = new()
                {
                    Length = (nuint)(sizeof(Libc.ControlHeader) + (handles.Length * sizeof(int))),
                    Level = Libc.SocketLevel,
                    Type = Libc.RightsMessage,
                };
                for (int i = 0; i < handles.Length; i++)
                {
                    ((int*)(header + 1))[i] = (int)handles[i].DangerousGetHandle();
                }

                message.Control = control;
                message.ControlLength = header->Length;
            }

            nint count = Libc.SendMessage(_socket, &message, Libc.DontWait | Libc.NoSignal);
            if (count < 0 && Marshal.GetLastPInvokeError() == Libc.TooManyReferences)
            {
                throw new DBusException(
                    DBusErrors.LimitsExceeded,
                    "The message was not sent: this user has more file descriptors on their way to other processes than its limit of open files allows."
                );
            }

            if (count < 0)
            {
                ThrowUnlessTransient("Sending");
            }

            GC.KeepAlive(handles);
            return (int)Math.Max(count, 0);
        }
    }

    public override int TrySend(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, ReadOnlySpan<byte> third)
    {
        fixed (
            byte* firstStart = first,
                secondStart = second,
                thirdStart = third
        )
        {
            Libc.IOVector* vectors = stackalloc Libc.IOVector[]
            {
                new() { Start = firstStart, Length = (nuint)first.Length },
                new() { Start = secondStart, Length = (nuint)second.Length },
                new() { Start = thirdStart, Length = (nuint)third.Length },
            };
            var message = new Libc.SocketMessage { Vectors = vectors, VectorCount = 3 };
            nint count = Libc.SendMessage(_socket, &message, Libc.DontWait | Libc.NoSignal);
            if (count < 0)
            {
                ThrowUnlessTransient("Sending");
            }

            return (int)Math.Max(count, 0);
        }
    }

    public override int Send(ReadOnlyMemory<byte> bytes, SafeHandle[]? handles)
    {
        int count;
        while ((count = TrySend(bytes.Span, handles)) == 0)
        {
            Poll(Libc.PollOut, Timeout.Infinite);
        }

        return count;
    }

    public override void StopReceiving() => Shutdown(Libc.ShutdownRead);

    public override bool BeginGracefulClose() => !_isUnix && Shutdown(Libc.ShutdownWrite);

    public override void Dispose()
    {
        if (Interlocked.Exchange(ref _owner, null) is { } owner)
        {
            Shutdown(Libc.ShutdownBoth);
            owner.Dispose();
        }
    }

    private static void ThrowUnlessTransient(string action)
    {
        if (Marshal.GetLastPInvokeError() is not (Libc.Interrupted or Libc.WouldBlock) and var error)
        {
            throw Libc.Failure(action, error);
        }
    }

    private static void TakeHandles(in Libc.SocketMessage message, FrameAssembler sink)
    {
        for (int offset = 0; offset + sizeof(Libc.ControlHeader) <= (int)message.ControlLength; )
        {
            var header = (Libc.ControlHeader*)((byte*)message.Control + offset);
            if (header->Level == Libc.SocketLevel && header->Type == Libc.RightsMessage)
            {
                foreach (
                    int descriptor in new ReadOnlySpan<int>(header + 1, ((int)header->Length - sizeof(Libc.ControlHeader)) / sizeof(int))
                )
                {
                    sink.AddHandle(new SafeFileHandle(descriptor, ownsHandle: true));
                }
            }

            offset += WireLayout.Align((int)header->Length, sizeof(nuint));
        }

        if ((message.Flags & Libc.ControlTruncated) != 0)
        {
            throw new IOException(
                "File descriptors were lost on arrival: the process is at its limit of open files, or a security policy refused them."
            );
        }
    }

    private uint[]? GetPeerGroups(uint primary)
    {
        // The first call only learns the size.
        int length = 0;
        if (
            Libc.GetSocketOption(_socket, Libc.SocketLevel, Libc.PeerGroupsOption, null, &length) != 0
            && Marshal.GetLastPInvokeError() != Libc.OutOfRange
        )
        {
            return null;
        }

        uint[] groups = new uint[length / sizeof(uint)];
        fixed (uint* start = groups)
        {
            return Libc.GetSocketOption(_socket, Libc.SocketLevel, Libc.PeerGroupsOption, start, &length) != 0 ? null
                : groups.AsSpan().Contains(primary) ? groups
                : [primary, .. groups];
        }
    }

    private bool Shutdown(int how)
    {
        try
        {
            return Libc.Shutdown(_socket, how) == 0;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    private bool Poll(short condition, int milliseconds)
    {
        bool held = false;
        try
        {
            _socket.DangerousAddRef(ref held);
            var request = new Libc.PollRequest { Descriptor = (int)_socket.DangerousGetHandle(), Wanted = condition };
            int ready = Libc.Poll(&request, 1, milliseconds);
            if (ready < 0)
            {
                ThrowUnlessTransient("Waiting");
            }

            return ready > 0;
        }
        finally
        {
            if (held)
            {
                _socket.DangerousRelease();
            }
        }
    }
}
