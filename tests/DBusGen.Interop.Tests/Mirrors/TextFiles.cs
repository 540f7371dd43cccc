using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace DBusGen.Interop.Tests.Mirrors;

/// <summary>Descriptors that can be told apart by their content.</summary>
internal static class TextFiles
{
    public static SafeHandle Open(string text)
    {
        string path = Path.GetTempFileName();
        File.WriteAllText(path, text);
        SafeFileHandle handle = File.OpenHandle(path);
        File.Delete(path);
        return handle;
    }

    public static string ReadAndClose(SafeHandle handle)
    {
        using (handle)
        {
            byte[] bytes = new byte[100];
            return Encoding.UTF8.GetString(bytes, 0, RandomAccess.Read((SafeFileHandle)handle, bytes, 0));
        }
    }
}
