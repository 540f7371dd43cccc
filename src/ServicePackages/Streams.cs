using System.Runtime.CompilerServices;

namespace DBusGen.ServicePackages;

/// <summary>For turning the core's streams into a package's.</summary>
internal static class Streams
{
    /// <summary>Converts each item, and leaves out a result that equals the one before it.</summary>
    public static async IAsyncEnumerable<TResult> SelectChanges<T, TResult>(
        this IAsyncEnumerable<T> source,
        Func<T, TResult> convert,
        Func<TResult, TResult, bool> areEqual,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
        where TResult : class
    {
        TResult? last = null;
        await foreach (T item in source.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            TResult result = convert(item);
            if (last is null || !areEqual(result, last))
            {
                last = result;
                yield return result;
            }
        }
    }

    /// <summary>Waits for the next item, and gives null if the stream ends quietly.</summary>
    public static async Task<T?> ReadOrEndAsync<T>(this DBusSubscription<T> source, CancellationToken cancellationToken)
        where T : class
    {
        await foreach (T item in source.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            return item;
        }

        return null;
    }
}
