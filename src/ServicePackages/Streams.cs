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

    /// <summary>
    /// Makes a stream end as the core's do, also while it is still making the calls that start it: quietly if the connection is disposed,
    /// and with the cause if it is lost.
    /// </summary>
    public static async IAsyncEnumerable<T> EndWithConnection<T>(
        this IAsyncEnumerable<T> source,
        DBusConnection connection,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        // To begin on a connection that has closed is a mistake, which must not pass for an empty stream.
        bool wasOpen = connection.State != DBusConnectionState.Closed;
        IAsyncEnumerator<T> items = source.GetAsyncEnumerator(cancellationToken);
        await using (items.ConfigureAwait(false))
        {
            while (await MoveNextAsync().ConfigureAwait(false))
            {
                yield return items.Current;
            }
        }

        async ValueTask<bool> MoveNextAsync()
        {
            try
            {
                return await items.MoveNextAsync().ConfigureAwait(false);
            }
            catch (Exception error) when (wasOpen && ComesFromClosing(error, connection))
            {
                // A disposal fails calls before the state shows it.
                DBusException? loss = connection.State == DBusConnectionState.Closed ? await connection.Closed.ConfigureAwait(false) : null;
                return loss is null ? false : throw new DBusException(loss.ErrorName, loss.Message, loss);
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

    private static bool ComesFromClosing(Exception error, DBusConnection connection) =>
        error is ObjectDisposedException or DBusException { InnerException: ObjectDisposedException }
        || (error is DBusException { ErrorName: DBusErrors.Disconnected } && connection.State == DBusConnectionState.Closed);
}
