namespace DBusGen.NetworkManager;

/// <summary>
/// The network's state before a change. NetworkManager returns to it unless it is confirmed in time, also if this program has died.
/// Disposing it without confirming returns to it at once.
/// </summary>
public sealed class NetworkCheckpoint : IAsyncDisposable
{
    // Deletes the profiles that were added since, and disconnects the devices that have appeared since.
    private const uint UndoAdditions = 0x2 | 0x4;
    private const uint RollbackFailed = 3;

    private readonly NetworkManagerProxy _manager;
    private readonly ObjectPath _path;
    private volatile bool _isConfirmed;

    private NetworkCheckpoint(NetworkManagerProxy manager, ObjectPath path)
    {
        _manager = manager;
        _path = path;
    }

    /// <summary>Keeps the changes.</summary>
    /// <exception cref="NetworkException">
    /// <see cref="NetworkError.RolledBack"/> if it is too late, or <see cref="NetworkError.ServiceUnavailable"/> if NetworkManager has
    /// restarted, which makes it forget the checkpoint and keep the changes.
    /// </exception>
    public async Task ConfirmAsync(CancellationToken cancellationToken = default)
    {
        var attempt = new Attempt(_manager.Connection, "confirm the change", cancellationToken);
        try
        {
            await (
                _isConfirmed
                    ? Task.CompletedTask
                    : attempt.ChangeAsync(call => _manager.CheckpointDestroyAsync(_path, call), Daemon.CheckpointAction)
            ).ConfigureAwait(false);
            _isConfirmed = true;
        }
        catch (NetworkException error) when (IsGone(error))
        {
            throw attempt.Fail(NetworkError.RolledBack, "it has been rolled back", error);
        }
    }

    /// <summary>Undoes the changes now, unless that has happened. The old connections then come up again in their own time.</summary>
    /// <exception cref="InvalidOperationException">They have been confirmed.</exception>
    /// <exception cref="NetworkException">A device could not be put back, or NetworkManager has restarted.</exception>
    public async Task RollBackAsync(CancellationToken cancellationToken = default)
    {
        if (_isConfirmed)
        {
            throw new InvalidOperationException("The change has been confirmed, and can no longer be rolled back.");
        }

        var attempt = new Attempt(_manager.Connection, "roll the change back", cancellationToken);
        try
        {
            var results = await attempt
                .ChangeAsync(call => _manager.CheckpointRollbackAsync(_path, call), Daemon.CheckpointAction)
                .ConfigureAwait(false);
            if (results.FirstOrDefault(result => result.Value == RollbackFailed).Key is { } device)
            {
                throw attempt.Fail(NetworkError.Failed, $"NetworkManager could not restore {device}");
            }
        }
        catch (NetworkException error) when (IsGone(error))
        {
            // That is what was wanted.
        }
    }

    /// <summary>Rolls back, unless it has been confirmed.</summary>
    public ValueTask DisposeAsync() => _isConfirmed ? default : new(ServiceErrors.CleanUpAsync(() => RollBackAsync()));

    internal static async Task<NetworkCheckpoint> CreateAsync(Attempt attempt, uint seconds)
    {
        // The next run of NetworkManager would give the same path to another checkpoint, so this one is tied to the present run.
        string run = await attempt
            .ReadAsync(new DBusDaemonProxy(attempt.Bus).GetNameOwnerAsync(Daemon.Name, attempt.Token))
            .ConfigureAwait(false);
        var manager = new NetworkManagerProxy(attempt.Bus, run, Daemon.ManagerPath);

        // This is not cancelled, since a checkpoint that nobody knows of would later undo other changes.
        ObjectPath path = await attempt
            .Uncancelled.ChangeAsync(call => manager.CheckpointCreateAsync([], seconds, UndoAdditions, call), Daemon.CheckpointAction)
            .ConfigureAwait(false);
        return new NetworkCheckpoint(manager, path);
    }

    private static bool IsGone(NetworkException error) => error.ErrorName == Daemon.Name + ".InvalidArguments";
}
