using System.Runtime.InteropServices;
using System.Text;

namespace DBusGen;

/// <summary>
/// A received message with a valid header and an unchecked body. It is pooled and counted:
/// whoever keeps it calls <see cref="Retain"/>, and the last <see cref="Release"/> closes its descriptors.
/// </summary>
internal sealed class Frame : IQueued, ISharedBytes
{
    // A pooled frame keeps a buffer up to this size, which spares small messages a trip to the buffer pool.
    private const int OwnBufferSize = 256;

    // What a queued descriptor counts for against byte limits, which thereby bound descriptors too.
    public const int HandleWeight = 64 << 10;

    private const int MaxReportedPath = 300;

    private static readonly ObjectPool Pool = new();

    private readonly byte[] _ownBuffer = new byte[OwnBufferSize];
    private byte[] _buffer = [];
    private int _start;
    private int _length;
    private int _references;
    private MessageHeader _header;

    public DBusMessageType Type => _header.Type;

    public DBusMessageFlags Flags => _header.Flags;

    public DBusByteOrder ByteOrder => _header.ByteOrder;

    public uint Serial => _header.Serial;

    public uint ReplySerial => _header.ReplySerial;

    public uint DeclaredHandles => _header.HandleCount;

    public HandleSet? Handles { get; private set; }

    /// <summary>What it counts for against a queue's limit. Its buffer may be up to twice as large.</summary>
    public int Weight => _length + ((Handles?.Handles.Length ?? 0) * HandleWeight);

    Memory<byte> ISharedBytes.Buffer => _buffer.AsMemory(_start);

    public ReadOnlySpan<byte> Body => Bytes[_header.BodyStart..];

    public Signature Signature => Signature.FromValid(Text(HeaderField.Signature) ?? "");

    public ObjectPath Path => ObjectPath.FromValid(Text(HeaderField.Path) ?? "/");

    /// <summary>The path for a report, which may wait in a queue; a peer can make a path megabytes long.</summary>
    private string ShortPath =>
        this[HeaderField.Path] is { Length: > MaxReportedPath } path
            ? Encoding.UTF8.GetString(path[..MaxReportedPath]) + "..."
            : Path.Value;

    private ReadOnlySpan<byte> Bytes => _buffer.AsSpan(_start, _length);

    public ReadOnlySpan<byte> this[HeaderField field] => _header.Slice(Bytes, field);

    public static Frame Copy(ReadOnlySpan<byte> message, RecentFields? recent = null)
    {
        Frame frame = (Frame?)Pool.TryRent() ?? new();
        byte[] buffer = message.Length <= OwnBufferSize ? frame._ownBuffer : BufferPool.Rent(message.Length);
        message.CopyTo(buffer);
        return frame.Parse(buffer, 0, message.Length, recent);
    }

    /// <summary>Takes over a pooled buffer.</summary>
    public static Frame Adopt(byte[] buffer, int start, int length) => ((Frame?)Pool.TryRent() ?? new()).Parse(buffer, start, length, null);

    public void Attach(SafeHandle[] handles) => Handles = new HandleSet(handles);

    public string? Text(HeaderField field) => this[field].IsEmpty ? null : StringCache.Decode(this[field]);

    public bool Has(HeaderField field, string text) => _header.LengthOf(field) == text.Length && Ascii.Equals(this[field], text);

    /// <summary>
    /// A reader of the body, with its own record of the descriptors it hands out. It may share the frame's bytes only if the frame has no
    /// descriptors, which sharing would keep open.
    /// </summary>
    public DBusReader OpenBody() => OpenAt(_header.BodyStart);

    /// <summary>A reader from a position that another reader of the body had.</summary>
    public DBusReader OpenAt(int position) => new(Bytes, position, ByteOrder, Handles?.NewScope(), Handles is null ? this : null);

    /// <summary>Decodes the whole body, and gives the record of the descriptors that its variants hold.</summary>
    public T Read<T>(CompilerServices.ReadValue<T> read, out HandleSet? loans)
    {
        DBusReader reader = OpenBody();
        loans = reader.Handles;
        return reader.ReadAll(read);
    }

    /// <summary>The unchecked bytes of a first argument that is a string; otherwise empty.</summary>
    public ReadOnlySpan<byte> PeekFirstString()
    {
        ReadOnlySpan<byte> body = Body;
        uint length =
            this[HeaderField.Signature] is [(byte)'s', ..] && body.Length > sizeof(uint)
                ? new DBusReader(body, ByteOrder).ReadUInt32()
                : uint.MaxValue;
        return length < body.Length - sizeof(uint) ? body.Slice(sizeof(uint), (int)length) : default;
    }

    public void ValidateBody()
    {
        DBusReader reader = OpenBody();
        reader.Skip(Signature);
        reader.ExpectEnd();
    }

    public void RequireSignature(string expected)
    {
        if (!Has(HeaderField.Signature, expected))
        {
            throw new DBusException(
                DBusErrors.InvalidSignature,
                $"{Describe()} has the signature '{Signature}', but '{expected}' was expected."
            );
        }
    }

    public string Describe() =>
        Type switch
        {
            DBusMessageType.MethodCall => $"The call {QualifiedMember()} on {ShortPath}",
            DBusMessageType.Signal => $"The signal {QualifiedMember()} from {ShortPath}",
            _ => "The reply",
        };

    public string QualifiedMember() =>
        Text(HeaderField.Interface) is { } name ? $"{name}.{Text(HeaderField.Member)}" : Text(HeaderField.Member) ?? "";

    public void Retain() => Interlocked.Increment(ref _references);

    public void Release()
    {
        if (Interlocked.Decrement(ref _references) != 0)
        {
            return;
        }

        Handles?.Close();
        Handles = null;
        if (_buffer != _ownBuffer)
        {
            BufferPool.Return(_buffer);
        }

        _buffer = [];
        Pool.TryReturn(this);
    }

    private Frame Parse(byte[] buffer, int start, int length, RecentFields? recent)
    {
        _buffer = buffer;
        _start = start;
        _length = length;
        _references = 1;
        _header.Parse(Bytes, recent);
        return this;
    }
}
