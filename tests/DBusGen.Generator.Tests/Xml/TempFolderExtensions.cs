using System.Text;
using DBusGen.TestSupport;

namespace DBusGen.Generator.Tests.Xml;

internal static class TempFolderExtensions
{
    /// <summary>
    /// Writes a file with no byte order mark, and returns its full path. A file that has the text already keeps its time, so it causes no
    /// rebuild.
    /// </summary>
    public static string Write(this TempFolder folder, string name, string text, Encoding? encoding = null)
    {
        var file = new FileInfo(folder[name]);
        byte[] bytes = (encoding ?? Encoding.UTF8).GetBytes(text);
        if (!file.Exists || !File.ReadAllBytes(file.FullName).SequenceEqual(bytes))
        {
            file.Directory!.Create();
            File.WriteAllBytes(file.FullName, bytes);
        }

        return file.FullName;
    }
}
