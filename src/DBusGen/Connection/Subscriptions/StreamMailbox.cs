using System.Diagnostics.CodeAnalysis;
using System.Threading.Tasks.Sources;

namespace DBusGen;

/// <summary>Keeps items for one reader that awaits them.</summary>
internal sealed class StreamMailbox(ConnectionContext context, string subject, DBusSubscriptionOptions? options)
    : Mailbox(context, subject, options),
        IValueTaskSource,
        IThreadPoolWorkItem
{
    private ManualResetValueTaskSourceCore<bool> _source;
    private bool _waiting;

    public bool TryRead([NotNullWhen(true)] out object? item) => TryTake(out item);

    /// <summary>
    /// Completes when there is an item, the mailbox ends, or the token fires. Pair the token with <see cref="Interrupt"/>.
    /// </summary>
    public ValueTask WaitAsync(CancellationToken cancellationToken)
    {
        using (Gate.Enter())
        {
            if (HasItems || HasEnded || cancellationToken.IsCancellationRequested)
            {
                return default;
            }

            _source.Reset();
            _waiting = true;
            return new ValueTask(this, _source.Version);
        }
    }

    public void Interrupt()
    {
        using (Gate.Enter())
        {
            Signal();
        }
    }

    void IValueTaskSource.GetResult(short token) => _source.GetResult(token);

    ValueTaskSourceStatus IValueTaskSource.GetStatus(short token) => _source.GetStatus(token);

    void IValueTaskSource.OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        _source.OnCompleted(continuation, state, token, flags);

    void IThreadPoolWorkItem.Execute() => _source.SetResult(true);

    protected override void Signal()
    {
        if (_waiting)
        {
            _waiting = false;
            ReadPump.Schedule(this);
        }
    }
}
