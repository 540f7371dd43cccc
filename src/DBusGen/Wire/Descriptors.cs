using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace DBusGen;

/// <summary>Duplicates file descriptors, so that each owner closes its own.</summary>
internal static partial class Descriptors
{
    private const int DuplicateCloseOnExec = 1030;

    // Never hand out 0, 1 or 2: code that writes to them would corrupt the peer's file.
    private const int LowestDescriptor = 3;

    public static SafeFileHandle Duplicate(SafeHandle source) => Duplicate(source, new SafeFileHandle());

    public static T Duplicate<T>(SafeHandle source, T target)
        where T : SafeHandle
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new PlatformNotSupportedException("File descriptors can only be passed on Linux.");
        }

        int copy = Fcntl(source, DuplicateCloseOnExec, LowestDescriptor);
        if (copy < 0)
        {
            throw new IOException($"A file descriptor could not be duplicated: {Marshal.GetLastPInvokeErrorMessage()}.");
        }

        Marshal.InitHandle(target, copy);
        return target;
    }

    /// <summary>Duplicates all of them or none.</summary>
    public static SafeHandle[] DuplicateAll(IReadOnlyList<SafeHandle> sources)
    {
        var copies = new SafeHandle[sources.Count];
        try
        {
            for (int i = 0; i < copies.Length; i++)
            {
                copies[i] = Duplicate(sources[i]);
            }

            return copies;
        }
        catch
        {
            CloseAll(copies);
            throw;
        }
    }

    public static void CloseAll(ReadOnlySpan<SafeHandle?> handles)
    {
        foreach (SafeHandle? handle in handles)
        {
            handle?.Dispose();
        }
    }

    [LibraryImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    private static partial int Fcntl(SafeHandle descriptor, int command, nint argument);
}
