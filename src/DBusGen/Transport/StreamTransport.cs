using System.Diagnostics.CodeAnalysis;
using System.IO.Pipelines;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>A caller's streams. It uses their async methods, the only ones that can be cancelled.</summary>
[SuppressMessage(
    "Usage",
    "CA2213:Disposable fields should be disposed",
    Justification = "The token source has no timer, and other threads still use its token."
)]
internal sealed class StreamTransport(Stream input, Stream output) : Transport
{
    // Also the unit in which a slow peer's progress shows.
    private const int ChunkSize = 64 << 10;

    private readonly CancellationTokenSource _closing = new();
    private readonly byte[] _received = new byte[ChunkSize];
    private int _disposed;

    public static StreamTransport Over(Stream stream) =>
        stream?.CanRead == true && stream.CanWrite
            ? new(stream, stream)
            : throw new ArgumentException("The stream must be open for reading and writing.", nameof(stream));

    public static StreamTransport Over(IDuplexPipe pipe)
    {
        ArgumentNullException.ThrowIfNull(pipe);
        return new(pipe.Input.AsStream(), pipe.Output.AsStream());
    }

    public override int Receive(Span<byte> buffer, FrameAssembler handleSink)
    {
        int count = input
            .ReadAsync(_received.AsMemory(0, Math.Min(buffer.Length, ChunkSize)), _closing.Token)
            .AsTask()
            .GetAwaiter()
            .GetResult();
        _received.AsSpan(0, count).CopyTo(buffer);
        return count;
    }

    public override int Send(ReadOnlyMemory<byte> bytes, SafeHandle[]? handles)
    {
        int count = Math.Min(bytes.Length, ChunkSize);
        output.WriteAsync(bytes[..count], _closing.Token).AsTask().GetAwaiter().GetResult();
        output.FlushAsync(_closing.Token).GetAwaiter().GetResult();
        return count;
    }

    public override void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            _closing.Cancel();
            Close(output);
            Close(input);
        }
    }

    private static void Close(Stream stream)
    {
        try
        {
            stream.Dispose();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A broken stream often fails again as it closes; the connection already has the first cause.
        }
    }
}
