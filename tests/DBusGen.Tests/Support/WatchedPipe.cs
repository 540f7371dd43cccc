using System.IO.Pipes;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace DBusGen.Tests.Support;

/// <summary>A pipe whose end of file shows that every copy of its writing end has been closed.</summary>
internal sealed class WatchedPipe : IDisposable
{
    private readonly AnonymousPipeServerStream _reader = new(PipeDirection.In);

    public SafeHandle WriteEnd => _reader.ClientSafePipeHandle;

    public static void WriteAndClose(SafeHandle handle, string text)
    {
        using (handle)
        {
            using var stream = new StreamWriter(
                new FileStream(new SafeFileHandle(handle.DangerousGetHandle(), ownsHandle: false), FileAccess.Write)
            );
            stream.Write(text);
        }
    }

    /// <summary>Closes our own writing end, and returns what was written once all the others are closed too.</summary>
    public Task<string> ReadToEndAsync()
    {
        _reader.DisposeLocalCopyOfClientHandle();
        return ScriptedPeer.OnOwnThread(() => new StreamReader(_reader).ReadToEnd()).Guarded();
    }

    public void Dispose() => _reader.Dispose();
}
