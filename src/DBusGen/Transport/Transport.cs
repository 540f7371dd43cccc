using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// A byte stream, used by one reading thread and one writing thread at a time. It blocks rather than awaits,
/// because waking the thread pool costs more than a whole small call. Disposing it, from any thread, unblocks both.
/// </summary>
internal abstract class Transport : IDisposable
{
    public virtual bool CanPassHandles => false;

    public virtual DBusCredentials? GetPeerCredentials() => null;

    /// <summary>Opens a descriptor of the process at the other end, where the kernel offers one.</summary>
    public virtual SafeHandle? OpenPeerProcess() => null;

    /// <summary>Whether the transport holds bytes that <see cref="TryTake"/> has not yet come to.</summary>
    public virtual bool HasUntakenInput => false;

    /// <summary>Waits for bytes and returns their count, or 0 at the end. Descriptors go to the assembler.</summary>
    public abstract int Receive(Span<byte> buffer, FrameAssembler handleSink);

    /// <summary>Waits for more input for <see cref="TryTake"/>. Returns false at the end.</summary>
    public virtual bool Fill(FrameAssembler assembler)
    {
        int count = Receive(assembler.GetSpace().Span, assembler);
        assembler.Advance(count);
        return count > 0;
    }

    /// <summary>Takes the next message that has arrived whole.</summary>
    public virtual Frame? TryTake(FrameAssembler assembler) => assembler.TryTake();

    /// <summary>The reader's last act. It lets go of what a read may still have been using when the transport was disposed.</summary>
    public virtual void EndReceiving() { }

    /// <summary>Like <see cref="TrySend(ReadOnlySpan{byte}, SafeHandle[])"/>, for bytes that lie in three places.</summary>
    public virtual int TrySend(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, ReadOnlySpan<byte> third) => 0;

    /// <summary>Sends what fits without waiting. The descriptors go with the first byte, if any is sent.</summary>
    /// <exception cref="DBusException">The descriptors were refused, and nothing was sent. The transport can still be used.</exception>
    public virtual int TrySend(ReadOnlySpan<byte> bytes, SafeHandle[]? handles) => 0;

    /// <summary>Waits until at least one byte is sent.</summary>
    public abstract int Send(ReadOnlyMemory<byte> bytes, SafeHandle[]? handles);

    public void SendAll(ReadOnlyMemory<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            bytes = bytes[Send(bytes, null)..];
        }
    }

    /// <summary>Makes <see cref="Receive"/> end, after what has already arrived where that is possible.</summary>
    public virtual void StopReceiving() => Dispose();

    /// <summary>Where closing could discard sent bytes, ends the sending direction and returns true: wait for the peer to close.</summary>
    public virtual bool BeginGracefulClose() => false;

    public abstract void Dispose();
}
