using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace DBusGen.NetworkManager;

/// <summary>Keeps a connection's changes of one thing apart, since two at once would each undo the other.</summary>
internal static class Turns
{
    private static readonly ConditionalWeakTable<DBusConnection, ConcurrentDictionary<string, SemaphoreSlim>> ByConnection = [];

    public static async Task<T> RunAsync<T>(Attempt attempt, string subject, Func<Task<T>> work)
    {
        SemaphoreSlim turn = ByConnection.GetOrCreateValue(attempt.Bus).GetOrAdd(subject, _ => new SemaphoreSlim(1));
        await turn.WaitAsync(attempt.Token).ConfigureAwait(false);
        try
        {
            return await work().ConfigureAwait(false);
        }
        finally
        {
            turn.Release();
        }
    }
}
