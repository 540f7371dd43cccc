namespace DBusGen.Fakes.BlueZWire;

/// <summary>Where all the radios of one fake hear each other. It outlasts a restart of bluetoothd.</summary>
internal sealed class Air
{
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _lastAddress;

    /// <summary>Guards all of the fake's state. Messages are sent under it, which fixes their order. A test's code never runs under it.</summary>
    public Lock Gate { get; } = new();

    public List<Station> Stations { get; } = [];

    /// <summary>Completes when the fake is disposed, after which nothing is left to wait for.</summary>
    public Task Ended => _ended.Task;

    public void End() =>
        Change(() =>
        {
            _ended.TrySetResult();
            WakeWaiters();
        });

    /// <summary>Gives an address that no radio has.</summary>
    public string CreateAddress()
    {
        string address;
        do
        {
            _lastAddress++;
            address = $"00:AA:01:00:{_lastAddress >> 8:X2}:{_lastAddress & 0xFF:X2}";
        } while (Stations.Exists(station => station.Address == address));

        return address;
    }

    /// <summary>Lets the others hear what a radio advertises now.</summary>
    public void Broadcast(Station sender)
    {
        foreach (Station other in Stations.FindAll(station => station != sender))
        {
            other.Host?.OnAdvertised(sender);
        }

        WakeWaiters();
    }

    /// <summary>Makes each <see cref="WaitAsync"/> look again.</summary>
    public void WakeWaiters()
    {
        _changed.SetResult();
        _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    /// <summary>Runs the function under the gate, now and after each change, until it gives something.</summary>
    public async Task<T> WaitAsync<T>(Func<T?> find, CancellationToken cancellationToken)
        where T : class
    {
        while (true)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Task changed;
            lock (Gate)
            {
                if (find() is { } found)
                {
                    return found;
                }

                ObjectDisposedException.ThrowIf(Ended.IsCompleted, typeof(FakeBlueZ));
                changed = _changed.Task;
            }

            await changed.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Reads something under the gate.</summary>
    public T Read<T>(Func<T> read)
    {
        lock (Gate)
        {
            return read();
        }
    }

    /// <summary>Changes something under the gate.</summary>
    public void Change(Action change)
    {
        lock (Gate)
        {
            change();
        }
    }
}
