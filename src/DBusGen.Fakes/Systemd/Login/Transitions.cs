using DBusGen.Systemd;

namespace DBusGen.Fakes.LogindWire;

/// <summary>Takes the machine to sleep or shutdown and back. There is one transition at a time.</summary>
internal sealed class Transitions(Login login)
{
    private readonly Lock _gate = new();
    private Transition? _current;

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

    public async Task<bool> BeginAsync(InhibitorTargets target, TimeProvider clock)
    {
        // The time runs from before the announcement, so a test that has heard it can turn the clock at once.
        using var waiting = new CancellationTokenSource(LongestDelay, clock);
        var transition = new Transition(target);
        lock (_gate)
        {
            if (_current is not null)
            {
                throw new InvalidOperationException($"A {_current.Target} has begun already. Call Wake first.");
            }

            if (login.Locks.Copy().Any(held => !held.IsDelay && held.What.HasFlag(target)))
            {
                return false;
            }

            _current = transition;
            login.AnnounceTransition(target, begins: true);
        }

        Task released = login.Locks.WaitAsync(all => !all.Any(held => held.IsDelay && held.What.HasFlag(target)), waiting.Token);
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

    private sealed class Transition(InhibitorTargets target)
    {
        public InhibitorTargets Target => target;

        public bool IsWaiting { get; set; } = true;

        public TaskCompletionSource Forgotten { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
