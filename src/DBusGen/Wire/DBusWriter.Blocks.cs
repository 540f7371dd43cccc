using System.Runtime.InteropServices;

namespace DBusGen;

// One large array of a message may stay where it is: the buffer has a hole for it, and the socket takes the bytes from their source.
// Whatever else wants the message's bytes fills the hole first.
public sealed partial class DBusWriter
{
    // Below this, a copy costs less than the bookkeeping.
    private const int MinBorrowedSize = 32 << 10;

    private ReadOnlyMemory<byte> _borrowed;
    private int _holeStart;
    private ISharedBytes? _borrowedFrom;

    /// <summary>Set for a message that is sent, or copied, before the code that wrote it returns to its caller.</summary>
    internal bool MayBorrow { get; set; }

    internal bool HasHole => !_borrowed.IsEmpty;

    /// <summary>The buffers that were written. A service's result is disposed with them.</summary>
    internal List<IDisposable>? Buffers { get; private set; }

    /// <summary>Writes an <c>ay</c>.</summary>
    internal void WriteByteBlock(ReadOnlyMemory<byte> bytes)
    {
        if (!TryBorrow(DBusType.Byte, bytes))
        {
            WriteFixedArray(bytes.Span);
        }
    }

    internal void WriteBuffer<T>(DBusBuffer<T> buffer)
        where T : unmanaged
    {
        (Buffers ??= []).Add(buffer);
        ISharedBytes held = buffer.Hold(out ReadOnlyMemory<byte> content);
        try
        {
            if (TryBorrow(WireLayout.NumberType<T>(), content))
            {
                held.Retain();
                _borrowedFrom = held;
            }
            else
            {
                WriteFixedArray(MemoryMarshal.Cast<byte, T>(content.Span));
            }
        }
        finally
        {
            held.Release();
        }
    }

    /// <summary>The bytes from a position on, in the three places where they lie while there is a hole.</summary>
    internal void GetParts(int start, out ReadOnlySpan<byte> before, out ReadOnlySpan<byte> borrowed, out ReadOnlySpan<byte> after)
    {
        before = _buffer.AsSpan(start.._holeStart);
        borrowed = _borrowed.Span;
        after = _buffer.AsSpan((_holeStart + borrowed.Length).._position);
    }

    /// <summary>Copies the borrowed array in, except for what lies before a position and has been sent already.</summary>
    internal void FillHole(int from)
    {
        if (!HasHole)
        {
            return;
        }

        int skipped = Math.Clamp(from - _holeStart, 0, _borrowed.Length);
        _borrowed.Span[skipped..].CopyTo(_buffer.AsSpan(_holeStart + skipped));
        EndBorrowing();
    }

    private void EndBorrowing()
    {
        _borrowed = default;
        _borrowedFrom?.Release();
        _borrowedFrom = null;
    }

    /// <summary>
    /// Leaves a hole for a large array instead of copying it. Only for a top-level argument: inside a container, an iterator might yield
    /// the same array again with other content.
    /// </summary>
    private bool TryBorrow(DBusType element, ReadOnlyMemory<byte> bytes)
    {
        if (!MayBorrow || HasHole || _swap || _depth > 0 || bytes.Length < MinBorrowedSize)
        {
            return false;
        }

        CheckArrayLength(bytes.Length);
        DBusArrayScope scope = BeginArray(element);
        Reserve(bytes.Length);
        _borrowed = bytes;
        _holeStart = _position;
        _position += bytes.Length;
        EndArray(scope);
        return true;
    }
}
