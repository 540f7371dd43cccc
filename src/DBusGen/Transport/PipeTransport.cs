using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.IO.Pipelines;

namespace DBusGen;

/// <summary>
/// A caller's pipe. Messages are cut straight from its segments. Completing an end gives its memory back, so each end is completed only
/// when no thread of ours can still be using it.
/// </summary>
internal sealed class PipeTransport(PipeReader input, PipeWriter output) : AsyncTransport
{
    private readonly RankedLock _gate = new(LockRank.Transport);
    private ValueTask<ReadResult>? _read;
    private ReadOnlySequence<byte> _untaken;
    private bool _holdsInput;
    private bool _hasReader;
    private bool _isWriting;

    public override bool HasUntakenInput => !_untaken.IsEmpty;

    public static PipeTransport Over(IDuplexPipe pipe)
    {
        ArgumentNullException.ThrowIfNull(pipe);
        return new(pipe.Input, pipe.Output);
    }

    public override int Receive(Span<byte> buffer, FrameAssembler handleSink)
    {
        ReadOnlySequence<byte> bytes = input.ReadAsync(Closing).AsTask().GetAwaiter().GetResult().Buffer;
        using (_gate.Enter())
        {
            Closing.ThrowIfCancellationRequested();
            int count = (int)Math.Min(bytes.Length, buffer.Length);
            bytes.Slice(0, count).CopyTo(buffer);
            input.AdvanceTo(bytes.GetPosition(count));
            return count;
        }
    }

    [SuppressMessage("Reliability", "CA2012:Use ValueTasks correctly", Justification = "Fill takes the result, once.")]
    public override bool IsReadyElseResume(FrameAssembler assembler, Action resume)
    {
        if (_read is null)
        {
            using (_gate.Enter())
            {
                Closing.ThrowIfCancellationRequested();
                _hasReader = true;
            }

            if (_holdsInput)
            {
                _holdsInput = false;
                input.AdvanceTo(_untaken.End);
                _untaken = default;
            }

            _read = input.ReadAsync(Closing);
        }

        return IsReadyElseResume(_read.Value, resume);
    }

    public override bool Fill(FrameAssembler assembler)
    {
        ValueTask<ReadResult> read = _read!.Value;
        _read = null;
        ReadResult result = read.GetAwaiter().GetResult();
        _untaken = result.Buffer;
        _holdsInput = true;
        if (result.IsCanceled && _untaken.IsEmpty)
        {
            throw new IOException("Reading from the pipe was cancelled.");
        }

        return !(result.IsCompleted && _untaken.IsEmpty);
    }

    public override Frame? TryTake(FrameAssembler assembler) => assembler.TryTake(ref _untaken);

    public override void EndReceiving()
    {
        _untaken = default;
        input.Complete();
    }

    protected override async ValueTask WriteAsync(ReadOnlyMemory<byte> bytes)
    {
        using (_gate.Enter())
        {
            Closing.ThrowIfCancellationRequested();
            _isWriting = true;
        }

        try
        {
            FlushResult result = await output.WriteAsync(bytes, Closing).ConfigureAwait(false);
            if (result.IsCompleted)
            {
                throw new IOException("The other end has stopped reading.");
            }
        }
        finally
        {
            using (_gate.Enter())
            {
                _isWriting = false;
                if (Closing.IsCancellationRequested)
                {
                    output.Complete();
                }
            }
        }
    }

    protected override void Close()
    {
        using (_gate.Enter())
        {
            if (!_isWriting)
            {
                output.Complete();
            }

            if (!_hasReader)
            {
                input.Complete();
            }
        }
    }
}
