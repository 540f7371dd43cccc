using System.Text;

namespace DBusGen.Generator.Tests.Xml;

internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("dbusgen-xml-").FullName;

    /// <summary>Returns the file's full path.</summary>
    public string Write(string name, string text, Encoding? encoding = null)
    {
        var file = new FileInfo(System.IO.Path.Combine(Path, name));
        file.Directory!.Create();
        File.WriteAllBytes(file.FullName, (encoding ?? Encoding.UTF8).GetBytes(text));
        return file.FullName;
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
