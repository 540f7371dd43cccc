namespace DBusGen;

/// <summary>One timer for many deadlines. Its owner's lock guards it.</summary>
/// <param name="clock">The time.</param>
/// <param name="ring">Runs under no lock, and perhaps early. It deals with what is due, and asks again for the next deadline.</param>
internal sealed class Alarm(Clock clock, Action ring)
{
    // A test may turn its clock between our reading it and setting the timer, which would then be late by that much.
    private const int MaxCorrections = 3;

    private ITimer? _timer;
    private long _dueAt = Clock.Never;

    /// <summary>Rings at this time, unless it is already set to ring sooner.</summary>
    public void RingBy(long time)
    {
        if (time >= Volatile.Read(ref _dueAt))
        {
            return;
        }

        Volatile.Write(ref _dueAt, time);
        for (int corrections = 0; corrections <= MaxCorrections; corrections++)
        {
            long now = clock.Now;
            clock.SetTimer(ref _timer, static alarm => ((Alarm)alarm!).OnTimer(), this, time - now);
            if (clock.IsReal || clock.Now == now)
            {
                return;
            }
        }
    }

    /// <summary>Lets go of the timer. The alarm can be set again.</summary>
    public void Stop()
    {
        _timer?.Dispose();
        _timer = null;
        Volatile.Write(ref _dueAt, Clock.Never);
    }

    private void OnTimer()
    {
        if (Clock.IsInProvider)
        {
            ThreadPool.UnsafeQueueUserWorkItem(static alarm => ((Alarm)alarm!).OnTimer(), this);
            return;
        }

        Interlocked.Exchange(ref _dueAt, Clock.Never);
        ring();
    }
}
