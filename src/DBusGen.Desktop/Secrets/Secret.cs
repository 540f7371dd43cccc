using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;

namespace DBusGen.Desktop;

/// <summary>
/// A password or key. Only its two <c>Reveal</c> methods give the content, so no logger, serializer or debugger's view shows it by
/// accident.
/// </summary>
public sealed class Secret : IDisposable
{
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    private byte[]? _bytes;

    private Secret(byte[] bytes, string contentType)
    {
        _bytes = bytes;
        ContentType = contentType;
    }

    /// <summary>The MIME type of the content.</summary>
    public string ContentType { get; }

    /// <summary>Makes a secret of a text, in UTF-8.</summary>
    /// <exception cref="ArgumentException">The text has half of a surrogate pair.</exception>
    public static implicit operator Secret(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        byte[] bytes;
        try
        {
            bytes = StrictUtf8.GetBytes(text);
        }
        catch (EncoderFallbackException)
        {
            // The framework's exception would quote the character.
            throw new ArgumentException("The secret is not valid Unicode.", nameof(text));
        }

        Secret secret = FromBytes(bytes, "text/plain");
        CryptographicOperations.ZeroMemory(bytes);
        return secret;
    }

    /// <summary>Makes a secret of a copy of some bytes.</summary>
    /// <param name="bytes">The content.</param>
    /// <param name="contentType">Its MIME type. Some keyrings do not keep it.</param>
    public static Secret FromBytes(ReadOnlySpan<byte> bytes, string contentType = "application/octet-stream")
    {
        ArgumentNullException.ThrowIfNull(contentType);

        // Pinned, so that the collector leaves no copy behind by moving it.
        byte[] copy = GC.AllocateArray<byte>(bytes.Length, pinned: true);
        bytes.CopyTo(copy);
        return new Secret(copy, contentType);
    }

    /// <summary>Gives the content, which is valid until disposal.</summary>
    public ReadOnlySpan<byte> RevealBytes()
    {
        byte[]? bytes = _bytes;
        ObjectDisposedException.ThrowIf(bytes is null, this);
        return bytes;
    }

    /// <summary>Gives the content as a string, which cannot be wiped.</summary>
    /// <exception cref="InvalidOperationException">The content is not UTF-8.</exception>
    public string RevealText()
    {
        ReadOnlySpan<byte> bytes = RevealBytes();
        if (!System.Text.Unicode.Utf8.IsValid(bytes))
        {
            throw new InvalidOperationException($"The secret is not text. Use {nameof(RevealBytes)}.");
        }

        return StrictUtf8.GetString(bytes);
    }

    /// <summary>Wipes the content.</summary>
    public void Dispose() => CryptographicOperations.ZeroMemory(Interlocked.Exchange(ref _bytes, null));

    /// <summary>Gives a placeholder, never the content.</summary>
    public override string ToString() => "(secret)";
}
