using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>Turns bytes and descriptors, fed in pieces of any size, into messages. It does no I/O and is not thread-safe.</summary>
public sealed class DBusMessageParser : IDisposable
{
    private readonly FrameAssembler _assembler;
    private DBusProtocolException? _failure;
    private bool _isDisposed;

    /// <summary>Creates a parser.</summary>
    /// <param name="maxMessageSize">The largest message to accept, up to the specification's 128 MiB.</param>
    public DBusMessageParser(int maxMessageSize = WireLayout.MaxMessageSize)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxMessageSize, MessageHeader.FixedSize);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(maxMessageSize, WireLayout.MaxMessageSize);
        _assembler = new FrameAssembler(maxMessageSize);
    }

    /// <summary>Whether bytes are waiting that <see cref="TryRead(out DBusMessage?)"/> has not turned into a message.</summary>
    public bool HasBufferedData => _assembler.HasPartialMessage;

    /// <summary>Adds received bytes, and the descriptors that came with them. The parser now owns those.</summary>
    public void Feed(ReadOnlySpan<byte> bytes, params ReadOnlySpan<SafeHandle> handles)
    {
        foreach (SafeHandle handle in handles)
        {
            _assembler.AddHandle(handle ?? throw new ArgumentNullException(nameof(handles)));
        }

        _assembler.Append(bytes);
    }

    /// <summary>Takes the next whole message. Messages of unknown types are skipped, as the specification asks.</summary>
    /// <exception cref="DBusProtocolException">
    /// A message is invalid. After a bad body, the next call goes on with the next message; after a bad header, every call throws.
    /// </exception>
    public bool TryRead([NotNullWhen(true)] out DBusMessage? message)
    {
        ReadOnlySequence<byte> nothing = ReadOnlySequence<byte>.Empty;
        return Read(ref nothing, out message);
    }

    /// <summary>
    /// Takes the next whole message from a pipe's buffer, and moves the buffer past it. The parser keeps the start of an unfinished
    /// message, so the buffer is empty when this returns false.
    /// </summary>
    /// <inheritdoc cref="TryRead(out DBusMessage?)" path="/exception"/>
    public bool TryRead(ref ReadOnlySequence<byte> input, [NotNullWhen(true)] out DBusMessage? message)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        return Read(ref input, out message);
    }

    /// <summary>Closes the descriptors that no message has taken.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _assembler.Dispose();
    }

    private bool Read(ref ReadOnlySequence<byte> input, [NotNullWhen(true)] out DBusMessage? message)
    {
        Frame? frame;
        try
        {
            if (_failure is not null)
            {
                throw _failure;
            }

            frame = _assembler.TryTake(ref input);
        }
        catch (DBusProtocolException error)
        {
            _failure = error;
            throw;
        }

        try
        {
            message = frame is null ? null : DBusMessage.FromFrame(frame);
            return message is not null;
        }
        finally
        {
            frame?.Release();
        }
    }
}
