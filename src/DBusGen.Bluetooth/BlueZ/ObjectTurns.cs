using System.Runtime.CompilerServices;

namespace DBusGen.Bluetooth;

/// <summary>
/// Lets the parts of one program share BlueZ's objects. BlueZ takes one request at a time for each, and keeps one scan, link or
/// subscription for each bus connection, which the first to finish would end for all.
/// </summary>
internal sealed class ObjectTurns
{
    private static readonly ConditionalWeakTable<DBusConnection, ObjectTurns> ByConnection = [];

    private readonly Lock _gate = new();
    private readonly Dictionary<(ObjectPath, string), Entry> _entries = [];

    public static ObjectTurns Of(DBusConnection bus) => ByConnection.GetValue(bus, _ => new ObjectTurns());

    /// <summary>Gives up a share as soon as it has been taken, unless that fails.</summary>
    public static async Task GiveUpAsync(Task<Share> sharing)
    {
        await ((Task)sharing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (sharing.IsCompletedSuccessfully)
        {
            await sharing.Result.DisposeAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Runs requests for one object and purpose one after another, in the order of the calls.</summary>
    /// <remarks>The token can only end the wait for a turn: BlueZ goes on with a request whether or not anybody awaits it.</remarks>
    public async Task<T> RunAsync<T>(ObjectPath path, string purpose, Func<Entry, Task<T>> request, CancellationToken cancellationToken)
    {
        Entry? entry;
        lock (_gate)
        {
            if (!_entries.TryGetValue((path, purpose), out entry))
            {
                entry = new Entry();
                _entries.Add((path, purpose), entry);
            }

            entry.Requests++;
        }

        try
        {
            await entry.Turn.WaitAsync(cancellationToken).ConfigureAwait(false);
            try
            {
                return await request(entry).ConfigureAwait(false);
            }
            finally
            {
                entry.Turn.Release();
            }
        }
        finally
        {
            lock (_gate)
            {
                if (--entry.Requests == 0 && entry.Shares.Count == 0)
                {
                    _entries.Remove((path, purpose));
                }
            }
        }
    }

    /// <summary>Takes a share in something that lasts, until the result is disposed.</summary>
    /// <param name="path">The object.</param>
    /// <param name="purpose">What is shared.</param>
    /// <param name="wish">What this sharer wants of it.</param>
    /// <param name="start">
    /// Gets the wishes of those who share it already, and says whether there is something to stop later. It runs for every sharer, since
    /// BlueZ may have ended what an earlier one started.
    /// </param>
    /// <param name="stop">Runs when the last share is given up.</param>
    /// <param name="cancellationToken">Ends the wait for a turn.</param>
    public Task<Share> ShareAsync(
        ObjectPath path,
        string purpose,
        object? wish,
        Func<IReadOnlyList<object?>, Task<bool>> start,
        Func<Task> stop,
        CancellationToken cancellationToken
    )
    {
        return RunAsync(path, purpose, JoinAsync, cancellationToken);

        async Task<Share> JoinAsync(Entry entry)
        {
            entry.NeedsStop |= await start(entry.Shares.ConvertAll(share => share.Wish)).ConfigureAwait(false);
            var share = new Share(wish, (leaving, hasEnded) =>
                RunAsync(path, purpose, entry => LeaveAsync(entry, leaving, hasEnded), CancellationToken.None)
            );
            entry.Shares.Add(share);
            return share;
        }

        async Task<bool> LeaveAsync(Entry entry, Share share, bool hasEnded)
        {
            bool isLast = entry.Shares.Remove(share) && entry.Shares.Count == 0;
            if (isLast && entry.NeedsStop)
            {
                entry.NeedsStop = false;
                await (hasEnded ? Task.CompletedTask : ServiceErrors.CleanUpAsync(stop)).ConfigureAwait(false);
            }

            return isLast;
        }
    }

    /// <summary>The gate guards <see cref="Requests"/>, and the turn guards the rest.</summary>
    internal sealed class Entry
    {
        public SemaphoreSlim Turn { get; } = new(1);

        public int Requests { get; set; }

        public List<Share> Shares { get; } = [];

        public bool NeedsStop { get; set; }
    }

    internal sealed class Share(object? wish, Func<Share, bool, Task> leave) : IAsyncDisposable
    {
        public object? Wish => wish;

        public ValueTask DisposeAsync() => new(leave(this, false));

        /// <summary>
        /// For when what was shared has ended by itself. Stopping it now could hit what another program has started since.
        /// </summary>
        public void Abandon() => _ = leave(this, true);
    }
}
