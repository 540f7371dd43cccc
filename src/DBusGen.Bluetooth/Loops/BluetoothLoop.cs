namespace DBusGen.Bluetooth;

/// <summary>Runs one round after another on an adapter that is on, with growing waits between those that fail soon.</summary>
internal sealed class BluetoothLoop(DBusConnection bus, BluetoothLoopOptions options)
{
    /// <param name="play">Gives what has interrupted it, or null if the work is done.</param>
    /// <param name="cancellationToken">Ends the loop.</param>
    public async Task RunAsync(Func<LoopRound, Task<DBusException?>> play, CancellationToken cancellationToken)
    {
        try
        {
            await RepeatAsync(play, cancellationToken).ConfigureAwait(false);
        }
        catch (ObjectDisposedException error)
            when (error.ObjectName is nameof(DBusObjectView) or nameof(DBusConnection) || bus.State == DBusConnectionState.Closed)
        {
            ThrowIfBusHasClosed();
            throw BlueZ.ConnectionDisposed();
        }
    }

    private void ThrowIfBusHasClosed()
    {
        if (bus.State == DBusConnectionState.Closed)
        {
            throw bus.LastFailure is null ? BlueZ.ConnectionDisposed() : BlueZ.DescribeLeaving(bus);
        }
    }

    private async Task RepeatAsync(Func<LoopRound, Task<DBusException?>> play, CancellationToken cancellationToken)
    {
        using DBusObjectView view = await BlueZ.FollowAsync(bus, cancellationToken).ConfigureAwait(false);
        int failures = 0;
        while (true)
        {
            // It begins before the round, so that an adapter's return during the round is not missed.
            using var adapters = view.WatchSnapshots<AdapterProperties>();
            int present = view.GetSnapshots<AdapterProperties>().Count;
            long start = bus.TimeProvider.GetTimestamp();
            DBusException? interruption = await PlayAsync(view, play, cancellationToken).ConfigureAwait(false);
            cancellationToken.ThrowIfCancellationRequested();
            ThrowIfBusHasClosed();
            if (interruption is null)
            {
                return;
            }

            options.OnInterrupted?.Invoke(
                interruption as BluetoothException ?? new(BluetoothError.ServiceUnavailable, interruption.Message)
            );
            failures = bus.TimeProvider.GetElapsedTime(start) > Backoff.Longest ? 1 : failures + 1;
            await PauseAsync(adapters, present, Backoff.After(failures), cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<DBusException?> PlayAsync(
        DBusObjectView view,
        Func<LoopRound, Task<DBusException?>> play,
        CancellationToken cancellationToken
    )
    {
        var round = new LoopRound(bus, options, cancellationToken);
        await using (round.ConfigureAwait(false))
        {
            return await round.BeginAsync(view).ConfigureAwait(false) ?? await play(round).ConfigureAwait(false);
        }
    }

    /// <summary>Waits out the time, or until an adapter has come or been turned on.</summary>
    /// <param name="adapters">The changes since the round began.</param>
    /// <param name="present">How many of the first items only tell what was there then.</param>
    /// <param name="longest">The time.</param>
    /// <param name="cancellationToken">Ends the loop.</param>
    private async Task PauseAsync(
        DBusSubscription<DBusObjectChange<AdapterProperties>> adapters,
        int present,
        TimeSpan longest,
        CancellationToken cancellationToken
    )
    {
        using var timeUp = new CancellationTokenSource(longest, bus.TimeProvider);
        using CancellationTokenRegistration ending = timeUp.Token.Register(adapters.Dispose);
        await foreach (var change in adapters.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            bool isTurnedOn =
                change is { Kind: DBusObjectChangeKind.Changed, Properties.Powered: true }
                && change.ChangedNames.Contains(nameof(IListedAdapter.Powered));
            if (present-- <= 0 && (change.Kind == DBusObjectChangeKind.Added || isTurnedOn))
            {
                return;
            }
        }
    }
}
