using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>A caller's stream or pipe. Once authentication is over, it is only awaited, so an idle one holds no thread.</summary>
[SuppressMessage(
    "Usage",
    "CA2213:Disposable fields should be disposed",
    Justification = "The token source has no timer, and other threads still use its token."
)]
internal abstract class AsyncTransport : Transport
{
    // The unit in which a slow peer's progress shows.
    private const int ChunkSize = 64 << 10;

    private readonly CancellationTokenSource _closing = new();
    private int _disposed;

    protected CancellationToken Closing => _closing.Token;

    /// <summary>
    /// Starts a read, unless one has been started. Returns true if <see cref="Transport.Fill"/> will not block. Otherwise it calls
    /// <paramref name="resume"/> when the read has ended, on whichever thread ends it, and the reader asks again.
    /// </summary>
    public abstract bool IsReadyElseResume(FrameAssembler assembler, Action resume);

    /// <summary>Sends the first of the bytes, and returns how many.</summary>
    public async ValueTask<int> SendAsync(ReadOnlyMemory<byte> bytes)
    {
        int count = Math.Min(bytes.Length, ChunkSize);
        await WriteAsync(bytes[..count]).ConfigureAwait(false);
        return count;
    }

    public override int Send(ReadOnlyMemory<byte> bytes, SafeHandle[]? handles) => SendAsync(bytes).AsTask().GetAwaiter().GetResult();

    public sealed override void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) != 0)
        {
            return;
        }

        _closing.Cancel();
        try
        {
            Close();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A broken stream often fails again as it closes; the connection already has the first cause.
        }
    }

    /// <summary>Returns true if the read has completed; otherwise resumes the reader when it does.</summary>
    protected static bool IsReadyElseResume<T>(in ValueTask<T> read, Action resume)
    {
        if (read.IsCompleted)
        {
            return true;
        }

        read.ConfigureAwait(false).GetAwaiter().UnsafeOnCompleted(resume);
        return false;
    }

    /// <summary>Writes and flushes.</summary>
    protected abstract ValueTask WriteAsync(ReadOnlyMemory<byte> bytes);

    protected abstract void Close();
}
