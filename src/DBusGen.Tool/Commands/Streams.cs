namespace DBusGen.Tool.Commands;

internal static class Streams
{
    /// <summary>Reads until Ctrl+C, which is the ordinary way to end.</summary>
    /// <param name="items">What to read. Its failure is thrown.</param>
    /// <param name="count">How many items to take, or 0 for all.</param>
    /// <param name="take">Says whether the item counts.</param>
    /// <param name="cancellationToken">Fires at Ctrl+C.</param>
    public static async Task TakeAsync<T>(DBusSubscription<T> items, int count, Func<T, bool> take, CancellationToken cancellationToken)
    {
        try
        {
            for (long taken = 0; count == 0 || taken < count; )
            {
                taken += take(await items.ReadAsync(cancellationToken)) ? 1 : 0;
            }
        }
        catch (OperationCanceledException)
        {
            // The user has seen enough.
        }
    }
}
