using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// Runs the loads that no caller waits for, a few at a time, while the service has an owner. One that fails is tried again, with growing
/// waits and at the service's next signal. The mirror's lock guards it.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "Restart disposes the token source, and the mirror calls it when it ends."
)]
internal sealed class LoadQueue(DBusConnection connection)
{
    // An eighth of the calls that a system bus lets a connection have pending, so the program's own hardly wait.
    private const int MaxInFlight = 16;

    // About three seconds of failures. A service that takes its name before it exports needs less.
    private const int FailuresBeforeReport = 6;

    private readonly Dictionary<Follower, Load> _loads = [];
    private readonly Queue<Load> _ready = new();
    private readonly HashSet<Load> _failed = [];
    private CancellationTokenSource? _owner;
    private TaskCompletionSource? _settled;
    private Alarm? _alarm;
    private int _inFlight;
    private bool _isStarting;
    private bool _hasReported;

    public bool HasOwner { get; private set; } = !connection.IsBus;

    private RankedLock Gate => connection.Subscriptions.Gate;

    /// <summary>Loads for a follower until it needs no more.</summary>
    public void Request(Follower follower)
    {
        if (!HasOwner || follower.HasEnded || !follower.NeedsLoad)
        {
            return;
        }

        if (_loads.TryGetValue(follower, out Load? earlier))
        {
            Hurry(earlier);
            return;
        }

        var load = new Load(follower);
        _loads.Add(follower, load);
        _ready.Enqueue(load);
        StartReady();
    }

    /// <summary>
    /// The service has shown a sign of life, so a load that failed need not wait out its time. One that was denied does: each attempt may
    /// cost the service a question to polkit.
    /// </summary>
    public void Hurry(Follower follower)
    {
        if (_loads.Count > 0 && _loads.TryGetValue(follower, out Load? load) && !load.WasDenied)
        {
            Hurry(load);
        }
    }

    public void Forget(Follower follower)
    {
        if (_loads.Remove(follower, out Load? load) && _failed.Remove(load) && _failed.Count == 0)
        {
            _alarm?.Stop();
        }
    }

    /// <summary>Ends every load quietly: each was meant for an owner that has gone.</summary>
    public void Restart(bool hasOwner)
    {
        HasOwner = hasOwner;
        _loads.Clear();
        _ready.Clear();
        _failed.Clear();
        _inFlight = 0;
        _hasReported = false;
        _alarm?.Stop();
        SignalIfSettled();

        using CancellationTokenSource? former = _owner;
        _owner = null;
        former?.Cancel();
    }

    /// <summary>Completes once each load has been tried.</summary>
    public Task WhenSettled()
    {
        using (Gate.Enter())
        {
            return _inFlight == 0 ? Task.CompletedTask : (_settled ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    private bool IsWanted(Load load) => _loads.GetValueOrDefault(load.Follower) == load;

    private void Hurry(Load load)
    {
        load.IsHurried = true;
        if (_failed.Contains(load))
        {
            ScheduleRetry(load);
        }
    }

    private void StartReady()
    {
        // Guards against reentry: a load that fails synchronously calls this method from the loop below.
        if (_isStarting)
        {
            return;
        }

        _isStarting = true;
        while (_inFlight < MaxInFlight && _ready.TryDequeue(out Load? load))
        {
            if (IsWanted(load) && load.Follower.NeedsLoad)
            {
                _inFlight++;
                load.IsHurried = false;
                _ = RunAsync(load, (_owner ??= new()).Token);
            }
            else if (IsWanted(load))
            {
                _loads.Remove(load.Follower);
            }
        }

        _isStarting = false;
        _hasReported &= _loads.Count > 0;
        SignalIfSettled();
    }

    private async Task RunAsync(Load load, CancellationToken superseded)
    {
        Exception? failure = null;
        try
        {
            await load.Follower.LoadAsync(RemoteObject.Background with { CancellationToken = superseded }).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            failure = error;
        }

        using (Gate.Enter())
        {
            if (!superseded.IsCancellationRequested)
            {
                _inFlight--;
                Finish(load, failure);
                StartReady();
            }
        }
    }

    private void Finish(Load load, Exception? failure)
    {
        if (!IsWanted(load))
        {
            return;
        }

        if (failure is null || !load.Follower.NeedsLoad)
        {
            // A change may have overtaken the reply. When its turn comes, StartReady asks the follower whether it needs another load.
            load.Failures = 0;
            _ready.Enqueue(load);
            return;
        }

        load.Failures++;
        load.WasDenied = failure is DBusException { ErrorName: DBusErrors.AccessDenied or DBusErrors.InteractiveAuthorizationRequired };
        load.IsHurried &= !load.WasDenied;
        load.FailedAt = connection.Context.Clock.Now;
        _failed.Add(load);
        ScheduleRetry(load);

        // One report stands for all that fail together, as a service's thousand objects do.
        if (load.Failures == FailuresBeforeReport && !_hasReported && !RemoteObject.IsEndOfConnection(failure))
        {
            _hasReported = true;
            connection.Errors.Report(
                $"{load.Follower.LoadDescription} of {load.Follower.Remote.Path} keeps failing, and will be tried again.",
                failure
            );
        }
    }

    private void ScheduleRetry(Load load)
    {
        _alarm ??= new Alarm(connection.Context.Clock, RetryDue);
        _alarm.RingBy(load.DueAt);
    }

    private void RetryDue()
    {
        using (Gate.Enter())
        {
            _alarm?.Stop();
            long now = connection.Context.Clock.Now;
            foreach (Load load in (Load[])[.. _failed])
            {
                if (load.DueAt <= now)
                {
                    _failed.Remove(load);
                    _ready.Enqueue(load);
                }
                else
                {
                    ScheduleRetry(load);
                }
            }

            StartReady();
        }
    }

    private void SignalIfSettled()
    {
        if (_inFlight == 0)
        {
            _settled?.SetResult();
            _settled = null;
        }
    }

    private sealed class Load(Follower follower)
    {
        public Follower Follower { get; } = follower;

        public int Failures { get; set; }

        public long FailedAt { get; set; }

        public bool IsHurried { get; set; }

        public bool WasDenied { get; set; }

        /// <summary>Even a hurried load has the first wait, or a busy service would be asked without pause.</summary>
        public long DueAt => FailedAt + (long)Backoff.After(IsHurried ? 1 : Failures).TotalMilliseconds;
    }
}
