namespace DBusGen.TestSupport;

/// <summary>Reads a stream in the background, until it ends or this is disposed.</summary>
public sealed class Reading<T> : IAsyncDisposable
{
    private readonly CancellationTokenSource _stopping = new();
    private readonly Inbox<T> _items = new();

    public Reading(IAsyncEnumerable<T> stream) => Ended = ReadAsync(stream);

    public Task Ended { get; }

    public int Count => _items.Count;

    /// <summary>Skips items until one fits. It throws what the stream threw, if that comes first.</summary>
    public async Task<T> NextAsync(Func<T, bool>? wanted = null)
    {
        Task<T> next = _items.NextAsync(wanted ?? (_ => true));
        if (await Task.WhenAny(next, Ended) == Ended && _items.Count == 0 && !next.IsCompleted)
        {
            await Ended;
        }

        return await next;
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await Ended.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task ReadAsync(IAsyncEnumerable<T> stream)
    {
        await foreach (T item in stream.WithCancellation(_stopping.Token))
        {
            _items.Add(item);
        }
    }
}
