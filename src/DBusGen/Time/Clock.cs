namespace DBusGen;

/// <summary>A connection's time, in milliseconds from some moment in the past. Every timeout and retry goes by it.</summary>
internal sealed class Clock
{
    /// <summary>The deadline of what has none.</summary>
    public const long Never = long.MaxValue;

    [ThreadStatic]
    private static bool _isInProvider;

    private readonly TimeProvider _provider;

    /// <param name="provider">Gives the timers, and the time unless that is real.</param>
    /// <param name="isReal">Whether the time is the machine's own.</param>
    public Clock(TimeProvider provider, bool isReal)
    {
        _provider = provider;
        IsReal = isReal;
    }

    /// <summary>For waits that measure real threads, which a test's clock cannot speed up.</summary>
    public static Clock Real { get; } = new(TimeProvider.System, isReal: true);

    /// <summary>
    /// Whether this thread is asking a provider for the time or a timer. A fake one may fire any timer from there, while we hold a lock.
    /// </summary>
    public static bool IsInProvider => _isInProvider;

    public bool IsReal { get; }

    /// <summary>The real clock is read coarsely, which is several times cheaper, since every call needs it.</summary>
    public long Now => IsReal ? Environment.TickCount64 : ReadProvider();

    public static Clock Of(TimeProvider provider) => provider == TimeProvider.System ? Real : new(provider, isReal: false);

    public long After(TimeSpan time) => time < TimeSpan.Zero ? Never : Now + (long)Math.Ceiling(time.TotalMilliseconds);

    /// <summary>
    /// Completes when the time has come, or the token fires. Unlike a delay, it cannot miss a test's clock that is turned meanwhile.
    /// </summary>
    public async Task WaitUntilAsync(long time, CancellationToken cancellationToken)
    {
        while (Now < time)
        {
            var rung = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            var alarm = new Alarm(this, () => rung.TrySetResult());
            alarm.RingBy(time);
            await rung.Task.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            alarm.Stop();
            cancellationToken.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Blocks until one of the tasks has ended, and returns false if the time ran out first.</summary>
    public bool WaitForAny(TimeSpan timeout, params Task[] tasks)
    {
        if (IsReal)
        {
            return Task.WaitAny(tasks, timeout) >= 0;
        }

        var rung = new TaskCompletionSource();
        var alarm = new Alarm(this, () => rung.TrySetResult());
        alarm.RingBy(After(timeout));
        int first = Task.WaitAny([.. tasks, rung.Task]);
        alarm.Stop();
        return first < tasks.Length;
    }

    /// <summary>Sets a timer, creating it if there is none. It does not keep its first caller's async-local values alive.</summary>
    public void SetTimer(ref ITimer? timer, TimerCallback callback, object state, long milliseconds)
    {
        bool wasInProvider = _isInProvider;
        _isInProvider = true;
        try
        {
            if (timer is null)
            {
                using AsyncFlowControl? suppressed = ExecutionContext.IsFlowSuppressed() ? null : ExecutionContext.SuppressFlow();
                timer = _provider.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            }

            timer.Change(TimeSpan.FromMilliseconds(Math.Clamp(milliseconds, 0, int.MaxValue)), Timeout.InfiniteTimeSpan);
        }
        finally
        {
            _isInProvider = wasInProvider;
        }
    }

    private long ReadProvider()
    {
        bool wasInProvider = _isInProvider;
        _isInProvider = true;
        try
        {
            return (long)((Int128)_provider.GetTimestamp() * 1000 / _provider.TimestampFrequency);
        }
        finally
        {
            _isInProvider = wasInProvider;
        }
    }
}
