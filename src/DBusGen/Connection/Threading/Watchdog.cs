using System.Diagnostics;

namespace DBusGen;

/// <summary>
/// One thread for the process that checks on busy readers and workers, and times calls out, so that none of it needs the thread pool. It
/// sleeps while there is nothing to do, and ends with the last link.
/// </summary>
internal static class Watchdog
{
    // Blocked user code delays reading by one to two ticks. A shorter tick would mistake a preempted thread for a blocked one.
    private const int TickMilliseconds = 5;

    private static readonly object Gate = new();
    private static readonly List<IWatched> Watched = [];

    /// <summary>A timer that was set again or disposed keeps its old entry, which is skipped.</summary>
    private static readonly PriorityQueue<OwnTimer, long> Timers = new();

    private static long _nextTickAt;
    private static int _links;
    private static bool _running;

    // Flush coalesced messages at exit: user code that sends and then exits never returns to the reader, which would flush them.
    static Watchdog() =>
        AppDomain.CurrentDomain.ProcessExit += static (_, _) => Array.ForEach(Snapshot(), static watched => (watched as ReadPump)?.Flush());

    /// <summary>The real clock, with timers that ring on this thread. They must not block, and they ring only while there is a link.</summary>
    public static Clock Clock { get; } = new(new TimerSource(), isReal: true);

    private static long Now => Stopwatch.GetTimestamp() / (Stopwatch.Frequency / 1000);

    /// <summary>One that is being made counts too.</summary>
    public static void AddLink()
    {
        lock (Gate)
        {
            _links++;
        }
    }

    public static void RemoveLink()
    {
        lock (Gate)
        {
            _links--;
            if (_links == 0)
            {
                Monitor.Pulse(Gate);
            }
        }
    }

    public static void Watch(IWatched watched)
    {
        lock (Gate)
        {
            _nextTickAt = Watched.Count == 0 ? Now + TickMilliseconds : _nextTickAt;
            Watched.Add(watched);
            Wake();
        }
    }

    private static IWatched[] Snapshot()
    {
        lock (Gate)
        {
            return [.. Watched];
        }
    }

    private static void Wake()
    {
        if (_running)
        {
            Monitor.Pulse(Gate);
            return;
        }

        new Thread(Run) { IsBackground = true, Name = "DBusGen watchdog" }.UnsafeStart();
        _running = true;
    }

    private static void Run()
    {
        List<OwnTimer> due = [];
        List<IWatched> round = [];
        while (WaitForWork(due, round))
        {
            // Outside the lock, since these take others, and may start threads.
            due.ForEach(static timer => timer.Ring());
            int ticked = round.Count;
            round.RemoveAll(static watched => !watched.Tick());
            lock (Gate)
            {
                Watched.RemoveRange(0, ticked);
                Watched.AddRange(round);
            }

            due.Clear();
            round.Clear();
        }
    }

    private static bool WaitForWork(List<OwnTimer> due, List<IWatched> round)
    {
        lock (Gate)
        {
            while (Watched.Count > 0 || _links > 0)
            {
                long now = Now;
                long timerAt = TakeDueTimers(now, due);
                if (Watched.Count > 0 && now >= _nextTickAt)
                {
                    _nextTickAt = now + TickMilliseconds;
                    round.AddRange(Watched);
                }

                if (due.Count > 0 || round.Count > 0)
                {
                    return true;
                }

                long wakeAt = Watched.Count > 0 ? Math.Min(timerAt, _nextTickAt) : timerAt;
                Monitor.Wait(Gate, (int)Math.Min(wakeAt - now, int.MaxValue));
            }

            Timers.Clear();
            _running = false;
            return false;
        }
    }

    /// <summary>Returns when the next one is due.</summary>
    private static long TakeDueTimers(long now, List<OwnTimer> due)
    {
        while (Timers.TryPeek(out OwnTimer? timer, out long dueAt))
        {
            if (dueAt == timer.DueAt)
            {
                if (dueAt > now)
                {
                    return dueAt;
                }

                timer.DueAt = Clock.Never;
                due.Add(timer);
            }

            Timers.Dequeue();
        }

        return Clock.Never;
    }

    /// <summary>Each link has one timer, so entries far beyond that number are old ones, kept behind a timer that is due earlier.</summary>
    private static void DropOldEntries()
    {
        if (Timers.Count > (2 * _links) + 64)
        {
            List<(OwnTimer Timer, long DueAt)> entries = [.. Timers.UnorderedItems];
            Timers.Clear();
            Timers.EnqueueRange(entries.FindAll(static entry => entry.DueAt == entry.Timer.DueAt));
        }
    }

    private sealed class TimerSource : TimeProvider
    {
        /// <summary>Only for <see cref="Clock"/>, which creates its timers stopped, and sets them to ring once.</summary>
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            new OwnTimer(callback, state);
    }

    private sealed class OwnTimer(TimerCallback callback, object? state) : ITimer
    {
        private volatile object? _state = state;

        public long DueAt { get; set; } = Clock.Never;

        public void Ring()
        {
            if (_state is { } live)
            {
                callback(live);
            }
        }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            lock (Gate)
            {
                DueAt = Now + (long)dueTime.TotalMilliseconds;
                DropOldEntries();
                Timers.Enqueue(this, DueAt);
                Wake();
                return true;
            }
        }

        public void Dispose()
        {
            lock (Gate)
            {
                DueAt = Clock.Never;
                _state = null;
            }
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
