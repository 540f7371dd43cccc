using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;

namespace DBusGen.ServicePackages;

/// <summary>
/// Lets any number of readers take a subscription's items, each item once, until one of them says that the stream is over.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore's wait handle is never asked for, so it has nothing to dispose.")]
internal sealed class SharedStream<T>(DBusSubscription<SharedStream<T>.Step> steps)
    where T : class
{
    // A subscription has one reader at a time.
    private readonly SemaphoreSlim _reading = new(1);
    private Step? _end;

    /// <summary>Waits for the next item, and gives null once the stream has ended quietly.</summary>
    public async Task<T?> ReadAsync(CancellationToken cancellationToken)
    {
        await _reading.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            while (_end is null)
            {
                Step step = await steps.ReadOrEndAsync(cancellationToken).ConfigureAwait(false) ?? Step.End(null);
                if (step.Item is { } item)
                {
                    return item;
                }

                _end = step.IsEnd ? step : null;
            }

            steps.Dispose();
            if (_end.Cause is { } cause)
            {
                ExceptionDispatchInfo.Throw(cause);
            }

            return null;
        }
        finally
        {
            _reading.Release();
        }
    }

    public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken)
    {
        while (await ReadAsync(cancellationToken).ConfigureAwait(false) is { } item)
        {
            yield return item;
        }
    }

    /// <summary>What one of the subscription's items means for the stream.</summary>
    internal sealed record Step(T? Item, bool IsEnd, Exception? Cause)
    {
        public static Step Nothing { get; } = new(null, IsEnd: false, null);

        public static Step Give(T item) => new(item, IsEnd: false, null);

        /// <param name="cause">What the stream throws. Null ends it quietly.</param>
        public static Step End(Exception? cause) => new(null, IsEnd: true, cause);
    }
}
