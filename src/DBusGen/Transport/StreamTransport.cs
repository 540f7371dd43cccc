using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>A caller's stream, which reads straight into the assembler's buffer.</summary>
internal sealed class StreamTransport(Stream stream) : AsyncTransport
{
    private ValueTask<int>? _read;

    public static StreamTransport Over(Stream stream) =>
        stream?.CanRead == true && stream.CanWrite
            ? new(stream)
            : throw new ArgumentException("The stream must be open for reading and writing.", nameof(stream));

    /// <summary>Only the async methods can be cancelled.</summary>
    public override int Receive(Span<byte> buffer, FrameAssembler handleSink)
    {
        byte[] received = new byte[buffer.Length];
        int count = stream.ReadAsync(received, Closing).AsTask().GetAwaiter().GetResult();
        received.AsSpan(0, count).CopyTo(buffer);
        return count;
    }

    [SuppressMessage("Reliability", "CA2012:Use ValueTasks correctly", Justification = "Fill takes the result, once.")]
    public override bool IsReadyElseResume(FrameAssembler assembler, Action resume)
    {
        _read ??= stream.ReadAsync(assembler.GetSpace(), Closing);
        return IsReadyElseResume(_read.Value, resume);
    }

    public override bool Fill(FrameAssembler assembler)
    {
        ValueTask<int> read = _read!.Value;
        _read = null;
        int count = read.GetAwaiter().GetResult();
        assembler.Advance(count);
        return count > 0;
    }

    protected override async ValueTask WriteAsync(ReadOnlyMemory<byte> bytes)
    {
        await stream.WriteAsync(bytes, Closing).ConfigureAwait(false);
        await stream.FlushAsync(Closing).ConfigureAwait(false);
    }

    protected override void Close() => stream.Dispose();
}
