using System.Net;
using System.Text;
using System.Text.Unicode;
using Microsoft.Win32.SafeHandles;

namespace DBusGen.Desktop;

/// <summary>The forms in which portals take and give files.</summary>
internal static partial class FilePaths
{
    private const string Scheme = "file:";

    // These are the same on every architecture that .NET runs on. Without NonBlocking, opening a pipe would wait for a writer.
    private const int ReadWrite = 0x2;
    private const int NonBlocking = 0x800;
    private const int CloseOnExec = 0x80000;
    private const int PathOnly = 0x200000;
    private const int NoSuchFile = 2;

    public static bool IsFileUri(string uri) => uri.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Gives null for another scheme or host, and for a name that is not UTF-8, which .NET cannot open. <see cref="Uri.LocalPath"/> is not
    /// used, because it rewrites backslashes and colons.
    /// </summary>
    public static string? FromUri(string uri)
    {
        if (!IsFileUri(uri))
        {
            return null;
        }

        string path = uri[Scheme.Length..].Split('?', '#')[0];
        if (path.StartsWith("//", StringComparison.Ordinal))
        {
            string[] hostAndPath = path[2..].Split('/', 2);
            if (!IsThisMachine(hostAndPath[0]))
            {
                return null;
            }

            path = "/" + hostAndPath.ElementAtOrDefault(1);
        }

        // This decoder is for forms, and would turn a plus into a space.
        byte[] escaped = Encoding.UTF8.GetBytes(path.Replace("+", "%2B", StringComparison.Ordinal));
        byte[] name = WebUtility.UrlDecodeToBytes(escaped, 0, escaped.Length);
        return Utf8.IsValid(name) && !name.Contains((byte)0) ? Encoding.UTF8.GetString(name) : null;
    }

    /// <summary>
    /// Like <see cref="FromUri"/>, for what a dialog has answered. Some are reported to escape nothing, and none means a query or a fragment, so
    /// <c>?</c> and <c>#</c> belong to the name. The slash after a folder, which KDE adds, does not.
    /// </summary>
    public static string? FromAnswer(string uri)
    {
        string? path = FromUri(EscapeDelimiters(uri));
        string? literal = uri.AsSpan().ContainsAny('?', '#')
            ? FromUri(EscapeDelimiters(uri.Replace("%", "%25", StringComparison.Ordinal)))
            : path;
        if (literal != path)
        {
            // It is escaped in part, or has a percent sign in its name. Only the disk can tell which, and a guess could be another file.
            string?[] existing = Array.FindAll([literal, path], Path.Exists);
            path = existing is [var only] ? only : null;
        }

        return path is null ? null : Path.TrimEndingDirectorySeparator(path);
    }

    /// <summary><see cref="Uri"/> is not used, because it takes a percent sign in a name for an escape.</summary>
    public static string ToUri(string path) =>
        $"{Scheme}//{string.Join('/', Path.GetFullPath(path).Split('/').Select(Uri.EscapeDataString))}";

    public static byte[] ToTerminatedBytes(string path) => Encoding.UTF8.GetBytes(Path.GetFullPath(path) + '\0');

    /// <summary>
    /// The framework cannot open a folder, and takes a lock on a file, which would stay with the portal's copy of the descriptor.
    /// </summary>
    public static SafeFileHandle Open(string path, bool writable) => OpenWith(writable ? ReadWrite : 0, path);

    /// <summary>A folder cannot be opened for writing, but the portals also take a descriptor that only names it. From a snap they do not.</summary>
    public static SafeFileHandle OpenToProveAccess(string path)
    {
        try
        {
            return OpenWith(ReadWrite, path);
        }
        catch (IOException error) when (error is not FileNotFoundException)
        {
            return OpenWith(PathOnly, path);
        }
    }

    private static SafeFileHandle OpenWith(int flags, string path)
    {
        string fullPath = Path.GetFullPath(path);
        int descriptor = Open(fullPath, NonBlocking | CloseOnExec | flags);
        if (descriptor >= 0)
        {
            return new SafeFileHandle(descriptor, ownsHandle: true);
        }

        int error = Marshal.GetLastPInvokeError();
        string message = $"Cannot open '{fullPath}': {Marshal.GetPInvokeErrorMessage(error)}.";
        if (error == NoSuchFile)
        {
            throw new FileNotFoundException(message, fullPath);
        }

        throw new IOException(message);
    }

    private static string EscapeDelimiters(string uri) =>
        uri.Replace("?", "%3F", StringComparison.Ordinal).Replace("#", "%23", StringComparison.Ordinal);

    private static bool IsThisMachine(string host) =>
        host.Length == 0
        || host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || host.Equals(Dns.GetHostName(), StringComparison.OrdinalIgnoreCase);

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Open(string path, int flags);
}
