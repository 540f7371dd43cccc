using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using DBusGen.Validation;
using Microsoft.Win32.SafeHandles;

namespace DBusGen;

/// <summary>
/// Reads values in wire format, in the order of their signature.
/// Everything read is validated; a broken rule throws <see cref="DBusProtocolException"/>.
/// </summary>
public ref partial struct DBusReader
{
    private readonly ReadOnlySpan<byte> _data;
    private readonly HandleSet? _handles;
    private readonly ISharedBytes? _owner;
    private readonly bool _swap;
    private int _position;
    private int _depth;
    private int _structsRead;
    private bool _ignoresHandles;

    /// <summary>Reads bytes that begin at a multiple of 8 within their message, as a body does.</summary>
    public DBusReader(ReadOnlySpan<byte> data, DBusByteOrder byteOrder = DBusByteOrder.LittleEndian)
        : this(data, 0, byteOrder, null) { }

    internal DBusReader(ReadOnlySpan<byte> data, int position, DBusByteOrder byteOrder, HandleSet? handles, ISharedBytes? owner = null)
    {
        _owner = owner;
        _data = data;
        _position = position;
        _swap = byteOrder != WireLayout.NativeOrder;
        _handles = handles;
    }

    /// <summary>Whether every byte has been read.</summary>
    public readonly bool IsAtEnd => _position == _data.Length;

    internal readonly int Position => _position;

    internal readonly ReadOnlySpan<byte> Rest => _data[_position..];

    internal readonly HandleSet? Handles => _handles;

    /// <summary>Whether a copy of the bytes says all there is: they are in native order, and no descriptors go with them.</summary>
    internal readonly bool IsPlain => !_swap && _handles is null;

    /// <summary>Reads a <c>y</c>.</summary>
    public byte ReadByte() => ReadRaw<byte>();

    /// <summary>Reads a <c>b</c>.</summary>
    public bool ReadBoolean()
    {
        uint value = ReadUInt32();
        if (value > 1)
        {
            Fail("a boolean must be 0 or 1", _position - sizeof(uint));
        }

        return value == 1;
    }

    /// <summary>Reads an <c>n</c>.</summary>
    public short ReadInt16() => (short)ReadUInt16();

    /// <summary>Reads a <c>q</c>.</summary>
    public ushort ReadUInt16()
    {
        ushort value = ReadRaw<ushort>();
        return _swap ? BinaryPrimitives.ReverseEndianness(value) : value;
    }

    /// <summary>Reads an <c>i</c>.</summary>
    public int ReadInt32() => (int)ReadUInt32();

    /// <summary>Reads a <c>u</c>.</summary>
    public uint ReadUInt32()
    {
        uint value = ReadRaw<uint>();
        return _swap ? BinaryPrimitives.ReverseEndianness(value) : value;
    }

    /// <summary>Reads an <c>x</c>.</summary>
    public long ReadInt64() => (long)ReadUInt64();

    /// <summary>Reads a <c>t</c>.</summary>
    public ulong ReadUInt64()
    {
        ulong value = ReadRaw<ulong>();
        return _swap ? BinaryPrimitives.ReverseEndianness(value) : value;
    }

    /// <summary>Reads a <c>d</c>.</summary>
    public double ReadDouble() => BitConverter.UInt64BitsToDouble(ReadUInt64());

    /// <summary>Reads an <c>s</c>.</summary>
    public string ReadString()
    {
        ReadOnlySpan<byte> bytes = ReadText(ReadUInt32());
        return StringCache.Decode(bytes) ?? throw InvalidString(bytes);
    }

    /// <summary>Reads an <c>o</c>.</summary>
    public ObjectPath ReadObjectPath() => ObjectPath.FromValid(StringCache.Decode(ReadPathBytes())!);

    /// <summary>Reads a <c>g</c>.</summary>
    public Signature ReadSignature() => Signature.FromValid(StringCache.Decode(ReadSignatureBytes())!);

    /// <summary>Reads an <c>h</c>. The caller owns the result.</summary>
    public SafeFileHandle ReadHandle() => ReadHandle(new SafeFileHandle());

    /// <summary>Reads an <c>h</c> as a particular kind of handle. The caller owns the result.</summary>
    public T ReadHandle<T>()
        where T : SafeHandle, new() => ReadHandle(new T());

    internal ReadOnlySpan<byte> ReadStringBytes()
    {
        ReadOnlySpan<byte> bytes = ReadUncheckedText();
        ValidateString(bytes);
        return bytes;
    }

    /// <summary>Checks the text that was just read.</summary>
    internal readonly void ValidateString(ReadOnlySpan<byte> bytes)
    {
        // Most text is ASCII without NUL, which one pass shows.
        if (bytes.ContainsAnyExceptInRange((byte)1, (byte)127) && (bytes.Contains((byte)0) || !Utf8.IsValid(bytes)))
        {
            throw InvalidString(bytes);
        }
    }

    /// <summary>Reads a string whose content the caller checks by stricter rules.</summary>
    internal ReadOnlySpan<byte> ReadUncheckedText() => ReadText(ReadUInt32());

    internal ReadOnlySpan<byte> ReadPathBytes()
    {
        ReadOnlySpan<byte> bytes = ReadText(ReadUInt32());
        return ObjectPath.Check(bytes) is { } rule ? throw InvalidText("object path", rule, bytes) : bytes;
    }

    internal ReadOnlySpan<byte> ReadSignatureBytes(bool checkDepth = true)
    {
        ReadOnlySpan<byte> bytes = ReadText(ReadByte());
        string text = StringCache.Decode(bytes) ?? Encoding.UTF8.GetString(bytes);
        string? brokenRule = checkDepth ? SignatureRules.Check(text) : SignatureRules.CheckSyntax(text);
        if (brokenRule is not null)
        {
            throw InvalidText("signature", brokenRule, bytes);
        }

        return bytes;
    }

    /// <summary>Moves past bytes of <see cref="Rest"/> that the caller has found valid.</summary>
    internal void SkipValid(int count) => _position += count;

    /// <summary>Checks that nothing follows the last value.</summary>
    internal readonly void ExpectEnd()
    {
        if (!IsAtEnd)
        {
            Fail("no bytes may follow the last value of the body", _position);
        }
    }

    /// <summary>Describes a fault in the text that was just read.</summary>
    internal readonly DBusProtocolException InvalidText(string kind, string rule, ReadOnlySpan<byte> text) =>
        new($"invalid {kind}: {rule}", _position - text.Length - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Align(int alignment)
    {
        for (int end = WireLayout.Align(_position, alignment); _position < end; _position++)
        {
            if ((uint)_position >= (uint)_data.Length || _data[_position] != 0)
            {
                FailPadding();
            }
        }
    }

    [DoesNotReturn]
    private static void Fail(string rule, int offset) => throw new DBusProtocolException(rule, offset);

    [DoesNotReturn]
    private readonly void FailTruncated() => throw new DBusProtocolException("the data ends in the middle of a value", _data.Length);

    [DoesNotReturn]
    private readonly void FailPadding()
    {
        if (_position >= _data.Length)
        {
            FailTruncated();
        }

        Fail("padding must be zero", _position);
    }

    private readonly DBusProtocolException InvalidString(ReadOnlySpan<byte> bytes) =>
        InvalidText("string", bytes.Contains((byte)0) ? "it must not contain NUL" : "it must be valid UTF-8", bytes);

    private T ReadHandle<T>(T target)
        where T : SafeHandle
    {
        int index = ReadHandleIndex();
        return _handles!.Give(index, target);
    }

    private int ReadHandleIndex()
    {
        uint index = ReadUInt32();
        int count = _handles?.Handles.Length ?? 0;
        return index < count || _ignoresHandles
            ? (int)index
            : throw new DBusProtocolException(
                $"descriptor index {index} is out of range, as the message carries {count}",
                _position - sizeof(uint)
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T ReadRaw<T>()
        where T : unmanaged
    {
        int size = Unsafe.SizeOf<T>();
        Align(size);
        if (_data.Length - _position < size)
        {
            FailTruncated();
        }

        T value = Unsafe.ReadUnaligned<T>(ref Unsafe.Add(ref MemoryMarshal.GetReference(_data), _position));
        _position += size;
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> ReadText(uint length)
    {
        if (length >= (uint)(_data.Length - _position))
        {
            FailTruncated();
        }

        ReadOnlySpan<byte> text = _data.Slice(_position, (int)length);
        _position += (int)length + 1;
        if (_data[_position - 1] != 0)
        {
            Fail("text must end with NUL", _position - 1);
        }

        return text;
    }
}
