using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>
/// The last valid header field of each kind that a stream has brought, as it was on the wire in native order. Most messages repeat most of
/// them, and comparing bytes costs a fraction of validating them again. It serves one thread at a time.
/// </summary>
internal sealed class RecentFields
{
    // Nearly all names and paths fit. A longer one is validated each time.
    private const int MaxSize = 128;
    private const int Kinds = (int)HeaderField.Signature + 1;

    private readonly byte[] _bytes = new byte[Kinds * MaxSize];
    private readonly byte[] _sizes = new byte[Kinds];

    /// <summary>Returns the size of the field that these bytes begin with, or 0 if it is not a recent one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Recognize(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [< Kinds and var code, ..])
        {
            return 0;
        }

        int size = _sizes[code];
        return size > 0 && bytes.StartsWith(_bytes.AsSpan(code * MaxSize, size)) ? size : 0;
    }

    /// <summary>Keeps a valid text field, from its code to its NUL.</summary>
    public void Keep(ReadOnlySpan<byte> field)
    {
        if (field.Length <= MaxSize)
        {
            field.CopyTo(_bytes.AsSpan(field[0] * MaxSize));
            _sizes[field[0]] = (byte)field.Length;
        }
    }
}
