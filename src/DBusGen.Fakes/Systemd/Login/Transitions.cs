using DBusGen.Systemd;

namespace DBusGen.Fakes.LogindWire;

/// <summary>Takes the machine to sleep or shutdown and back. There is one transition at a time.</summary>
internal sealed class Transitions(Login login)
{
    // Real time, since it is the client's threads that are waited for. Only a client that has given its lock up for good uses all of it.
    private static readonly TimeSpan TimeToLockAgain = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private Transition? _current;
    private Transition? _last;

    public TimeSpan LongestDelay { get; } = TimeSpan.FromSeconds(5);

    /// <summary>What has been announced and has not ended, if anything.</summary>
    public InhibitorTargets UnderWay
    {
        get
        {
            lock (_gate)
            {
                return _current?.Target ?? InhibitorTargets.None;
            }
        }
    }

    public async Task<bool> BeginAsync(InhibitorTargets target, DBusConnection connection)
    {
        await LetClientsCatchUpAsync(target, connection).ConfigureAwait(false);

        // The time runs from before the announcement, so a test that has heard it can turn the clock at once.
        using var waiting = new CancellationTokenSource(LongestDelay, connection.TimeProvider);
        var transition = new Transition(target, CountDelays(login.Locks.Copy(), target));
        lock (_gate)
        {
            if (_current is not null)
            {
                throw new InvalidOperationException($"A {_current.Target} has begun already. Call Wake first.");
            }

            if (IsBlocked(target))
            {
                return false;
            }

            _current = transition;
            login.AnnounceTransition(target, begins: true);
        }

        Task released = login.Locks.WaitAsync(all => CountDelays(all, target) == 0, waiting.Token);
        await Task.WhenAny(released, transition.Forgotten.Task).ConfigureAwait(false);
        await waiting.CancelAsync().ConfigureAwait(false);
        lock (_gate)
        {
            if (_current != transition)
            {
                throw new InvalidOperationException($"The FakeLogind stopped while the {target} waited for delay locks.");
            }

            transition.IsWaiting = false;
            return true;
        }
    }

    public void End()
    {
        lock (_gate)
        {
            if (_current is not { IsWaiting: false, Target: var target })
            {
                throw new InvalidOperationException("The machine is awake. Await SleepAsync or ShutDownAsync first.");
            }

            // Clients take their locks again when they hear this, so locks must be allowed by then.
            _last = _current;
            _current = null;
            login.AnnounceTransition(target, begins: false);
        }
    }

    public void Forget()
    {
        lock (_gate)
        {
            _current?.Forgotten.SetResult();
            _current = null;
        }
    }

    private static int CountDelays(IEnumerable<Inhibitor> locks, InhibitorTargets target) =>
        locks.Count(held => held.IsDelay && held.What.HasFlag(target));

    private bool IsBlocked(InhibitorTargets target) => login.Locks.Copy().Any(held => !held.IsDelay && held.What.HasFlag(target));

    /// <summary>A real machine stays awake for a while, whereas a test goes on at once.</summary>
    private async Task LetClientsCatchUpAsync(InhibitorTargets target, DBusConnection connection)
    {
        if (Interlocked.Exchange(ref _last, null) is { } last && last.Target == target)
        {
            using var deadline = new CancellationTokenSource(TimeToLockAgain);
            Task lockedAgain = login.Locks.WaitAsync(all => CountDelays(all, target) >= last.Delays, deadline.Token);
            await lockedAgain.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (IsBlocked(target))
        {
            // After a round trip, the bus and the fake have closed their own copies of a lock that was handed out a moment ago.
            await new DBusDaemonProxy(connection).GetIdAsync().ConfigureAwait(false);
        }
    }

    private sealed class Transition(InhibitorTargets target, int delays)
    {
        public InhibitorTargets Target => target;

        /// <summary>How many delay locks there were when it began.</summary>
        public int Delays => delays;

        public bool IsWaiting { get; set; } = true;

        public TaskCompletionSource Forgotten { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
