using System.Globalization;
using Microsoft.Win32.SafeHandles;

namespace DBusGen.Tool.Values;

/// <summary>Finds a descriptor that the shell opened, as with <c>3&lt;file</c>.</summary>
internal static class InheritedDescriptors
{
    private const int CloseOnExec = 0x80000;

    /// <summary>Gives null for the process's own descriptors, such as its connection: .NET marks those close-on-exec.</summary>
    public static SafeFileHandle? Find(string text)
    {
        if (
            !int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            || !File.Exists($"/proc/self/fdinfo/{number}")
        )
        {
            return null;
        }

        string flags = File.ReadLines($"/proc/self/fdinfo/{number}").First(line => line.StartsWith("flags:", StringComparison.Ordinal));
        bool isOwn = (Convert.ToInt32(flags["flags:".Length..].Trim(), fromBase: 8) & CloseOnExec) != 0;
        return isOwn ? null : new SafeFileHandle(number, ownsHandle: false);
    }
}
