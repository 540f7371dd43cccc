using System.Runtime.InteropServices;

// The C library is never beside the program.
[assembly: DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]

namespace DBusGen;

/// <summary>
/// The Linux calls that the framework lacks: passing descriptors, socket pairs, and spawning with a socket as standard I/O.
/// </summary>
internal static unsafe partial class Libc
{
    public const int NoSuchFile = 2;
    public const int Interrupted = 4;
    public const int NoSuchDevice = 6;
    public const int WouldBlock = 11;
    public const int OutOfRange = 34;
    public const int AlreadyConnected = 106;
    public const int TooManyReferences = 109;
    public const int AlreadyInProgress = 114;
    public const int InProgress = 115;
    public const int SocketLevel = 1;
    public const int TcpLevel = 6;
    public const int NoDelayOption = 1;
    public const int SendBufferOption = 7;
    public const int PeerGroupsOption = 59;
    public const int PeerProcessOption = 77;
    public const int RightsMessage = 1;
    public const int ControlTruncated = 0x8;
    public const int DontWait = 0x40;
    public const int NoSignal = 0x4000;
    public const int ReceiveCloseOnExec = 0x40000000;
    public const short PollIn = 1;
    public const short PollOut = 4;
    public const int ShutdownRead = 0;
    public const int ShutdownWrite = 1;
    public const int ShutdownBoth = 2;
    public const int UnixFamily = 1;
    public const int IPv4Family = 2;
    public const int IPv6Family = 10;
    public const int StreamSocket = 1;
    public const int StreamCloseOnExec = StreamSocket | 0x80000;
    public const int NonBlocking = 0x800;
    public const int OpenWithoutBlocking = 0x800 | 0x100 | 0x80000; // O_NONBLOCK, O_NOCTTY and O_CLOEXEC
    public const int Terminate = 15;

    // The full name, which musl also answers to. For "libc", the loader first tries a hundred paths.
    private const string Library = "libc.so.6";

    public static int PeerCredentialsOption => RuntimeInformation.ProcessArchitecture == Architecture.Ppc64le ? 21 : 17;

    public static uint? CurrentUserId
    {
        get
        {
            if (OperatingSystem.IsWindows())
            {
                return null;
            }

            return OperatingSystem.IsLinux() ? GetEffectiveUserId() : GetEffectiveUserIdElsewhere();
        }
    }

    /// <summary>The primary group and the others, in order. Null except on Linux.</summary>
    public static uint[]? FindCurrentGroupIds()
    {
        if (!OperatingSystem.IsLinux())
        {
            return null;
        }

        uint[] others = new uint[Math.Max(0, GetGroups(0, null))];
        fixed (uint* start = others)
        {
            _ = GetGroups(others.Length, start);
        }

        return [.. new SortedSet<uint>(others) { GetEffectiveGroupId() }];
    }

    public static IOException Failure(string action, int error) => new($"{action} failed: {Marshal.GetPInvokeErrorMessage(error)}.", error);

    [LibraryImport(Library, EntryPoint = "recvmsg", SetLastError = true)]
    public static partial nint ReceiveMessage(SafeHandle socket, SocketMessage* message, int flags);

    [LibraryImport(Library, EntryPoint = "sendmsg", SetLastError = true)]
    public static partial nint SendMessage(SafeHandle socket, SocketMessage* message, int flags);

    [LibraryImport(Library, EntryPoint = "usleep")]
    public static partial int Sleep(uint microseconds);

    [LibraryImport(Library, EntryPoint = "poll", SetLastError = true)]
    public static partial int Poll(PollRequest* request, nuint count, int timeout);

    [LibraryImport(Library, EntryPoint = "shutdown")]
    public static partial int Shutdown(SafeHandle socket, int how);

    [LibraryImport(Library, EntryPoint = "getsockopt", SetLastError = true)]
    public static partial int GetSocketOption(SafeHandle socket, int level, int option, void* value, int* length);

    [LibraryImport(Library, EntryPoint = "setsockopt")]
    public static partial int SetSocketOption(SafeHandle socket, int level, int option, void* value, int length);

    [LibraryImport(Library, EntryPoint = "socket", SetLastError = true)]
    public static partial int Socket(int family, int type, int protocol);

    [LibraryImport(Library, EntryPoint = "connect", SetLastError = true)]
    public static partial int Connect(int socket, void* address, int length);

    [LibraryImport(Library, EntryPoint = "getaddrinfo", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int FindAddresses(string host, string port, AddressInfo* hints, AddressInfo** first);

    [LibraryImport(Library, EntryPoint = "freeaddrinfo")]
    public static partial void FreeAddresses(AddressInfo* first);

    [LibraryImport(Library, EntryPoint = "socketpair", SetLastError = true)]
    public static partial int SocketPair(int family, int type, int protocol, int* sockets);

    [LibraryImport(Library, EntryPoint = "posix_spawn_file_actions_init")]
    public static partial int InitSpawnActions(void* actions);

    [LibraryImport(Library, EntryPoint = "posix_spawn_file_actions_adddup2")]
    public static partial int AddSpawnDuplicate(void* actions, SafeHandle source, int target);

    [LibraryImport(Library, EntryPoint = "posix_spawn_file_actions_destroy")]
    public static partial int DestroySpawnActions(void* actions);

    [LibraryImport(Library, EntryPoint = "posix_spawnp", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Spawn(
        out int process,
        string file,
        void* actions,
        void* attributes,
        string?[] arguments,
        string?[] environment
    );

    [LibraryImport(Library, EntryPoint = "waitpid", SetLastError = true)]
    public static partial int WaitForProcess(int process, int* status, int options);

    [LibraryImport(Library, EntryPoint = "kill")]
    public static partial int Kill(int process, int signal);

    [LibraryImport(Library, EntryPoint = "getppid")]
    public static partial int GetParentProcessId();

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "getgroups")]
    private static partial int GetGroups(int count, uint* groups);

    [LibraryImport(Library, EntryPoint = "getegid")]
    private static partial uint GetEffectiveGroupId();

    [LibraryImport(Library, EntryPoint = "geteuid")]
    private static partial uint GetEffectiveUserId();

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial uint GetEffectiveUserIdElsewhere();

    [StructLayout(LayoutKind.Sequential)]
    public struct SocketMessage
    {
        public void* Name;
        public uint NameLength;
        public IOVector* Vectors;
        public nuint VectorCount;
        public void* Control;
        public nuint ControlLength;
        public int Flags;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct AddressInfo
    {
        public int Flags;
        public int Family;
        public int SocketType;
        public int Protocol;
        public int AddressLength;
        public void* Address;
        public byte* CanonicalName;
        public AddressInfo* Next;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct IOVector
    {
        public void* Start;
        public nuint Length;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct ControlHeader
    {
        public nuint Length;
        public int Level;
        public int Type;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Ready;
    }
}
