using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;

namespace DBusGen;

/// <summary>Writes values in wire format, in the order of their signature. Values that D-Bus cannot carry throw.</summary>
public sealed partial class DBusWriter
{
    // Holds most messages without growing.
    private const int InitialSize = 512;

    // A cached writer keeps a buffer up to this size; larger ones go back to the pool for any thread to use.
    private const int MaxCachedSize = 16 << 10;

    [ThreadStatic]
    private static DBusWriter? _cached;

    private DBusWriter? _nextCached;
    private byte[] _buffer = [];
    private int _position;
    private int _depth;
    private bool _swap;
    private List<HandleLoan>? _handles;

    /// <summary>Creates a writer whose first byte lies at a multiple of 8 within its message, as a body's does.</summary>
    public DBusWriter(DBusByteOrder byteOrder = DBusByteOrder.LittleEndian) => _swap = byteOrder != WireLayout.NativeOrder;

    /// <summary>The argument being written, for error messages.</summary>
    internal string? Argument { get; set; }

    /// <summary>The handles that were written as typed values rather than inside variants.</summary>
    internal List<SafeHandle>? TypedHandles { get; private set; }

    internal int Position => _position;

    internal int HandleCount => _handles?.Count ?? 0;

    internal Span<byte> Written
    {
        get
        {
            FillHole(0);
            return _buffer.AsSpan(0, _position);
        }
    }

    /// <summary>Writes a <c>y</c>.</summary>
    public void WriteByte(byte value) => WriteRaw(value);

    /// <summary>Writes a <c>b</c>.</summary>
    public void WriteBoolean(bool value) => WriteUInt32(value ? 1u : 0u);

    /// <summary>Writes an <c>n</c>.</summary>
    public void WriteInt16(short value) => WriteUInt16((ushort)value);

    /// <summary>Writes a <c>q</c>.</summary>
    public void WriteUInt16(ushort value) => WriteRaw(_swap ? BinaryPrimitives.ReverseEndianness(value) : value);

    /// <summary>Writes an <c>i</c>.</summary>
    public void WriteInt32(int value) => WriteUInt32((uint)value);

    /// <summary>Writes a <c>u</c>.</summary>
    public void WriteUInt32(uint value) => WriteRaw(_swap ? BinaryPrimitives.ReverseEndianness(value) : value);

    /// <summary>Writes an <c>x</c>.</summary>
    public void WriteInt64(long value) => WriteUInt64((ulong)value);

    /// <summary>Writes a <c>t</c>.</summary>
    public void WriteUInt64(ulong value) => WriteRaw(_swap ? BinaryPrimitives.ReverseEndianness(value) : value);

    /// <summary>Writes a <c>d</c>.</summary>
    public void WriteDouble(double value) => WriteUInt64(BitConverter.DoubleToUInt64Bits(value));

    /// <summary>Writes an <c>s</c>.</summary>
    /// <exception cref="ArgumentException">The string is null, or holds NUL or half a surrogate pair.</exception>
    public void WriteString(string value)
    {
        if (value is null)
        {
            throw NullValue();
        }

        if (value.Contains('\0'))
        {
            throw InvalidValue("A D-Bus string must not contain NUL.");
        }

        WriteText(value);
    }

    /// <summary>Writes an <c>o</c>.</summary>
    public void WriteObjectPath(ObjectPath value) => WriteText(value.Value);

    /// <summary>Writes a <c>g</c>.</summary>
    public void WriteSignature(Signature value) => WriteSignatureText(value.Value);

    /// <summary>Writes an <c>h</c>. The handle stays the caller's; a duplicate is made when the message is sent.</summary>
    public void WriteHandle(SafeHandle value)
    {
        WriteLoan(new HandleLoan(value ?? throw NullValue()));
        (TypedHandles ??= []).Add(value);
    }

    /// <summary>Copies out the bytes written so far.</summary>
    public byte[] ToArray() => Written.ToArray();

    /// <summary>Takes this thread's spare writer. Give it back with <see cref="Recycle"/>, from any thread.</summary>
    internal static DBusWriter Rent(DBusByteOrder byteOrder)
    {
        DBusWriter writer = _cached ?? new();
        _cached = writer._nextCached;
        writer._nextCached = null;
        writer._swap = byteOrder != WireLayout.NativeOrder;
        return writer;
    }

    internal void Recycle()
    {
        // Two are kept, since a value is often encoded while its message is being written.
        bool isKept = _cached?._nextCached is null;
        if (_buffer.Length > MaxCachedSize || !isKept)
        {
            BufferPool.Return(DetachBuffer());
        }

        EndBorrowing();
        _position = 0;
        _depth = 0;
        _handles = null;
        TypedHandles = null;
        Buffers = null;
        Argument = null;
        MayBorrow = false;
        if (isKept)
        {
            _nextCached = _cached;
            _cached = this;
        }
    }

    /// <summary>Hands the pooled buffer to the caller, to spare a copy of a large message.</summary>
    internal byte[] DetachBuffer()
    {
        byte[] buffer = _buffer;
        _buffer = [];
        _position = 0;
        return buffer;
    }

    /// <summary>Counts containers that will surround what is written.</summary>
    internal void AssumeDepth(int depth) => _depth = depth;

    /// <summary>Makes room at once for about this many more bytes.</summary>
    internal void Expect(long size) => Reserve((int)Math.Min(size, WireLayout.MaxArraySize));

    internal Mark GetMark() => new(_position, _depth, HandleCount);

    /// <summary>Takes back what was written after the mark.</summary>
    internal void Rewind(Mark mark)
    {
        _position = mark.Position;
        _depth = mark.Depth;
        _handles?.RemoveRange(mark.HandleCount, _handles.Count - mark.HandleCount);
    }

    /// <summary>Fixes the indexes of descriptors before any is written.</summary>
    internal void UseHandles(SafeHandle[] handles) => _handles = [.. Array.ConvertAll(handles, static handle => new HandleLoan(handle))];

    /// <summary>Reads what has been written, in native order.</summary>
    internal DBusReader ReadBack(int position) => new(Written, position, WireLayout.NativeOrder, GetHandles());

    internal HandleSet? GetHandles() => _handles is null ? null : new HandleSet(_handles.ToArray());

    internal ArgumentNullException NullValue() =>
        new(Argument ?? "value", "D-Bus has no null: neither an argument nor anything inside it may be null.");

    internal ArgumentException InvalidValue(string message) => new(message, Argument ?? "value");

    /// <summary>Writes four bytes at a multiple of 4, in this order whatever the message's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void WriteBytes(byte first, byte second, byte third, byte fourth)
    {
        uint bytes = first | ((uint)second << 8) | ((uint)third << 16) | ((uint)fourth << 24);
        WriteRaw(BitConverter.IsLittleEndian ? bytes : BinaryPrimitives.ReverseEndianness(bytes));
    }

    internal void WriteBytes(ReadOnlySpan<byte> bytes)
    {
        Reserve(bytes.Length);
        bytes.CopyTo(_buffer.AsSpan(_position));
        _position += bytes.Length;
    }

    /// <summary>Writes a string that is known to be valid.</summary>
    internal void WriteText(ReadOnlySpan<byte> utf8)
    {
        WriteUInt32((uint)utf8.Length);
        WriteBytes(utf8);
        WriteByte(0);
    }

    internal void AddBits(int position, byte bits) => _buffer[position] |= bits;

    internal void PatchUInt32(int position, uint value) =>
        MemoryMarshal.Write(_buffer.AsSpan(position), _swap ? BinaryPrimitives.ReverseEndianness(value) : value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Align(int alignment)
    {
        // Clearing a whole word is cheaper than clearing the exact padding.
        Reserve(sizeof(ulong));
        Unsafe.WriteUnaligned(ref _buffer[_position], 0UL);
        _position = WireLayout.Align(_position, alignment);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteRaw<T>(T value)
        where T : unmanaged
    {
        Reserve(2 * sizeof(ulong));
        ref byte start = ref MemoryMarshal.GetArrayDataReference(_buffer);
        Unsafe.WriteUnaligned(ref Unsafe.Add(ref start, _position), 0UL);
        int position = WireLayout.Align(_position, Unsafe.SizeOf<T>());
        Unsafe.WriteUnaligned(ref Unsafe.Add(ref start, position), value);
        _position = position + Unsafe.SizeOf<T>();
    }

    private void WriteText(string text)
    {
        WriteUInt32((uint)text.Length);
        Reserve(text.Length + 1);
        if (Ascii.FromUtf16(text, _buffer.AsSpan(_position), out int length) != OperationStatus.Done)
        {
            Reserve(Encoding.UTF8.GetByteCount(text) + 1);
            if (Utf8.FromUtf16(text, _buffer.AsSpan(_position), out _, out length, replaceInvalidSequences: false) != OperationStatus.Done)
            {
                throw InvalidValue("A D-Bus string must be valid Unicode, but this one holds half a surrogate pair.");
            }

            PatchUInt32(_position - sizeof(uint), (uint)length);
        }

        _position += length;
        _buffer[_position++] = 0;
    }

    private void WriteSignatureText(string signature)
    {
        Reserve(signature.Length + 2);
        Span<byte> target = _buffer.AsSpan(_position, signature.Length + 2);
        target[0] = (byte)signature.Length;
        for (int i = 0; i < signature.Length; i++)
        {
            target[i + 1] = (byte)signature[i];
        }

        target[^1] = 0;
        _position += target.Length;
    }

    private void WriteLoan(HandleLoan loan)
    {
        if (loan.Handle.IsClosed || loan.Handle.IsInvalid)
        {
            throw InvalidValue("The handle is closed or invalid.");
        }

        _handles ??= [];
        int index = _handles.FindIndex(known => known.Handle == loan.Handle);
        if (index < 0)
        {
            index =
                _handles.Count < WireLayout.MaxHandles
                    ? _handles.Count
                    : throw TooLarge("A message can carry at most 253 file descriptors.");
            _handles.Add(loan);
        }

        WriteUInt32((uint)index);
    }

    private DBusException TooLarge(string message) =>
        new(DBusErrors.LimitsExceeded, Argument is null ? message : $"{message} (Argument '{Argument}')");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int size)
    {
        if (_buffer.Length - _position < size)
        {
            Grow(size);
        }
    }

    private void Grow(int size)
    {
        // The slack covers what writes reserve beyond their need; the exact limit is checked on the finished message.
        const int Limit = WireLayout.MaxMessageSize + 64;
        long needed = (long)_position + size;
        if (needed > Limit)
        {
            throw TooLarge("A message must not be longer than 128 MiB.");
        }

        BufferPool.Resize(ref _buffer, _position, (int)Math.Clamp(Math.Max(needed + 64, 2L * _buffer.Length), InitialSize, Limit));
    }

    internal readonly record struct Mark(int Position, int Depth, int HandleCount);
}
