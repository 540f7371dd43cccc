using System.IO.Pipes;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using DBusGen.Systemd;

namespace DBusGen.Fakes.LogindWire;

/// <summary>The inhibitor locks. As in logind, each is a pipe, and lasts while any copy of the client's end is open.</summary>
internal sealed class LockTable
{
    private readonly Lock _gate = new();
    private readonly List<Entry> _entries = [];
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _hasEnded;

    public Inhibitor[] Copy() => Array.ConvertAll(CopyEntries(), entry => entry.Inhibitor);

    public Entry[] CopyEntries()
    {
        lock (_gate)
        {
            // The read that removes a closed lock ends a moment later, on another thread.
            return [.. _entries.Where(entry => _hasEnded || !entry.IsClosed)];
        }
    }

    /// <summary>Gives the client's end, which the caller must close.</summary>
    public SafeHandle Add(Inhibitor inhibitor, string what)
    {
        var pipe = new AnonymousPipeServerStream(PipeDirection.In, HandleInheritability.None);
        SafeHandle clientEnd = pipe.ClientSafePipeHandle;
        var entry = new Entry(inhibitor, what, pipe);
        Change(() => _entries.Add(entry));
        _ = RemoveWhenClosedAsync(entry);
        return clientEnd;
    }

    public async Task WaitAsync(Func<IReadOnlyList<Inhibitor>, bool> condition, CancellationToken cancellationToken)
    {
        while (true)
        {
            Task changed;
            Inhibitor[] inhibitors;
            lock (_gate)
            {
                changed = _changed.Task;
                inhibitors = Copy();
            }

            if (condition(inhibitors))
            {
                return;
            }

            ObjectDisposedException.ThrowIf(_hasEnded, typeof(FakeLogind));
            await changed.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Closes the fake's ends of the pipes. The list stays as it is, for a test to look at.</summary>
    public void End()
    {
        Change(() => _hasEnded = true);
        Array.ForEach(CopyEntries(), entry => entry.Pipe.Dispose());
    }

    private async Task RemoveWhenClosedAsync(Entry entry)
    {
        // logind too ends a lock at the first byte, if the client should write one.
        Task closed = entry.Pipe.ReadAsync(new byte[1]).AsTask();
        await closed.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!_hasEnded)
        {
            Change(() => _entries.Remove(entry));
        }

        await entry.Pipe.DisposeAsync().ConfigureAwait(false);
    }

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            _changed.SetResult();
            _changed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>This is no record, since two locks with the same words are still two.</summary>
    internal sealed class Entry(Inhibitor inhibitor, string what, PipeStream pipe)
    {
        public Inhibitor Inhibitor => inhibitor;

        public Stream Pipe => pipe;

        public string What => what;

        /// <summary>Asks the kernel. A socket is the framework's only way to poll a descriptor.</summary>
        public bool IsClosed
        {
            get
            {
                using var borrowed = new Socket(new SafeSocketHandle(pipe.SafePipeHandle.DangerousGetHandle(), ownsHandle: false));
                return borrowed.Poll(TimeSpan.Zero, SelectMode.SelectRead);
            }
        }
    }
}
