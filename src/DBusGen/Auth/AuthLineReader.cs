using System.Text;

namespace DBusGen;

/// <summary>Reads the lines that precede the messages. What it reads too far goes on to the assembler.</summary>
internal sealed class AuthLineReader(Transport transport, FrameAssembler assembler)
{
    // libdbus's limit; real lines stay under 300 bytes.
    public const int MaxLineLength = 16 << 10;

    // Only the pages that are used get touched.
    private readonly byte[] _buffer = GC.AllocateUninitializedArray<byte>(MaxLineLength);
    private int _start;
    private int _end;

    private Span<byte> Buffered => _buffer.AsSpan(_start, _end - _start);

    public ReadOnlySpan<byte> ReadBytes(int count)
    {
        while (Buffered.Length < count)
        {
            Fill();
        }

        _start += count;
        return _buffer.AsSpan(_start - count, count);
    }

    public string ReadLine()
    {
        int length;
        while ((length = Buffered.IndexOf("\r\n"u8)) < 0)
        {
            Fill();
        }

        ReadOnlySpan<byte> line = ReadBytes(length + 2)[..length];
        return line.ContainsAnyExceptInRange((byte)1, (byte)127)
            ? throw AuthText.Failure("a line must be ASCII without NUL")
            : Encoding.UTF8.GetString(line);
    }

    public void HandOver() => assembler.Append(Buffered);

    private void Fill()
    {
        Buffered.CopyTo(_buffer);
        _end -= _start;
        _start = 0;
        if (_end == _buffer.Length)
        {
            throw AuthText.Failure($"a line must not be longer than {MaxLineLength} bytes");
        }

        int count = transport.Receive(_buffer.AsSpan(_end), assembler);
        if (count == 0)
        {
            throw AuthText.Failure("the other end closed the connection");
        }

        _end += count;
        if (assembler.HandleCount > WireLayout.MaxHandles)
        {
            throw AuthText.Failure("too many file descriptors arrived before the first message");
        }
    }
}
