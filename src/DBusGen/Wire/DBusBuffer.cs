using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// An array of numbers in pooled memory, which spares a large array its allocation and its copies. Whoever receives one disposes it; one
/// that a service method returns is disposed once it is sent. Its content never changes, and any use after disposal throws.
/// </summary>
/// <example>
/// <code>
/// using DBusBuffer&lt;byte&gt; image = await camera.CaptureAsync();
/// byte[] hash = image.Read(bytes => SHA256.HashData(bytes));
/// </code>
/// </example>
/// <typeparam name="T">byte, short, ushort, int, uint, long, ulong or double.</typeparam>
public sealed class DBusBuffer<T> : IDisposable
    where T : unmanaged
{
    private readonly RankedLock _gate = new(LockRank.Buffer);
    private readonly int _start;
    private ISharedBytes? _bytes;

    /// <summary>Creates a buffer with a copy of the items.</summary>
    /// <exception cref="NotSupportedException">D-Bus has no such number.</exception>
    public DBusBuffer(ReadOnlySpan<T> items)
        : this(new PooledBytes(MemoryMarshal.AsBytes(items).Length), 0, items.Length)
    {
        // This throws for a type such as float, which could never be sent.
        WireLayout.NumberType<T>();
        MemoryMarshal.AsBytes(items).CopyTo(_bytes!.Buffer.Span);
    }

    /// <summary>Takes over one reference to the bytes.</summary>
    internal DBusBuffer(ISharedBytes bytes, int start, int length)
    {
        _bytes = bytes;
        _start = start;
        Length = length;
    }

    /// <summary>Looks at a buffer's items, which it cannot keep.</summary>
    /// <typeparam name="TResult">What it makes of them.</typeparam>
    /// <param name="items">The items.</param>
    public delegate TResult Reader<out TResult>(ReadOnlySpan<T> items);

    /// <summary>Looks at a buffer's items, which it cannot keep.</summary>
    /// <param name="items">The items.</param>
    public delegate void Reader(ReadOnlySpan<T> items);

    /// <summary>The number of items.</summary>
    public int Length { get; }

    /// <summary>Lends the items to a callback. There is no property for them, since a span could outlive the buffer.</summary>
    /// <typeparam name="TResult">What the callback returns.</typeparam>
    public TResult Read<TResult>(Reader<TResult> read)
    {
        ArgumentNullException.ThrowIfNull(read);
        ISharedBytes held = Hold(out ReadOnlyMemory<byte> content);
        try
        {
            return read(MemoryMarshal.Cast<byte, T>(content.Span));
        }
        finally
        {
            held.Release();
        }
    }

    /// <summary>Lends the items to a callback, such as a stream's <c>Write</c>.</summary>
    public void Read(Reader read)
    {
        ArgumentNullException.ThrowIfNull(read);
        Read(items =>
        {
            read(items);
            return true;
        });
    }

    /// <summary>Copies the items to a new array.</summary>
    public T[] ToArray() => Read(static items => items.ToArray());

    /// <summary>Gives the memory back, once no callback and no message is using it.</summary>
    public void Dispose()
    {
        using (_gate.Enter())
        {
            _bytes?.Release();
            _bytes = null;
        }
    }

    /// <summary>Keeps the content valid until the result is released, even if the buffer is disposed meanwhile.</summary>
    internal ISharedBytes Hold(out ReadOnlyMemory<byte> content)
    {
        using (_gate.Enter())
        {
            ObjectDisposedException.ThrowIf(_bytes is null, this);
            _bytes.Retain();
            content = _bytes.Buffer.Slice(_start, Length * Unsafe.SizeOf<T>());
            return _bytes;
        }
    }
}
