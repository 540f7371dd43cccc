using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace DBusGen.ServicePackages;

/// <summary>
/// Joins the callbacks of several subscriptions into one stream. A connection runs callbacks in wire order, so the stream has that order.
/// What is queued is still delivered after the end.
/// </summary>
/// <param name="keepsOnlyLatest">For items that only say "look again", of which one is as good as many.</param>
internal sealed class EventQueue<T>(bool keepsOnlyLatest = false) : IDisposable
{
    // The default capacity of a subscription. A reader that is this far behind gets an error, not a gap.
    private const int Capacity = 65_536;

    private readonly Channel<T> _items = keepsOnlyLatest
        ? Channel.CreateBounded<T>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest })
        : Channel.CreateBounded<T>(Capacity);
    private readonly Lock _gate = new();
    private readonly List<DBusSubscription> _sources = [];
    private readonly TaskCompletionSource<Exception?> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Gives the failure that ended the queue, if any.</summary>
    public Task<Exception?> Ended => _ended.Task;

    public void Add(T item)
    {
        if (!_items.Writer.TryWrite(item))
        {
            End(new DBusException(DBusErrors.LimitsExceeded, $"The reader fell {Capacity} items behind."));
        }
    }

    /// <summary>Takes over a subscription whose callback adds items. The queue ends with it.</summary>
    public async Task FeedFromAsync(Task<DBusSubscription> subscribing)
    {
        DBusSubscription source = await subscribing.ConfigureAwait(false);
        bool hasEnded;
        lock (_gate)
        {
            _sources.Add(source);
            hasEnded = Ended.IsCompleted;
        }

        if (hasEnded)
        {
            source.Dispose();
        }

        _ = EndWithAsync(source);
    }

    /// <summary>The first end counts.</summary>
    public void End(Exception? failure = null)
    {
        DBusSubscription[] sources;
        lock (_gate)
        {
            if (!_ended.TrySetResult(failure))
            {
                return;
            }

            sources = [.. _sources];
        }

        _items.Writer.TryComplete();
        Array.ForEach(sources, source => source.Dispose());
    }

    public async IAsyncEnumerable<T> ReadAllAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        await foreach (T item in _items.Reader.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            yield return item;
        }

        if (await Ended.ConfigureAwait(false) is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    public void Dispose() => End();

    private async Task EndWithAsync(DBusSubscription source)
    {
        await source.Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        End(source.Completion.Exception?.InnerException);
    }
}
