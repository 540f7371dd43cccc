using System.Security.Cryptography;
using DBusGen;
using Microsoft.Win32.SafeHandles;

namespace DescriptorPassing;

[DBusInterface("org.example.Hasher")]
internal interface IHasher
{
    Task<byte[]> Sha256Async(SafeFileHandle file, CancellationToken cancellationToken = default);
}

internal sealed class Hasher : IHasher
{
    public async Task<byte[]> Sha256Async(SafeFileHandle file, CancellationToken cancellationToken = default)
    {
        // A received handle is ours to close, which the stream does.
        await using var stream = new FileStream(file, FileAccess.Read);
        return await SHA256.HashDataAsync(stream, cancellationToken);
    }
}
