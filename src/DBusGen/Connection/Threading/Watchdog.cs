namespace DBusGen;

/// <summary>One thread for the process that checks on busy readers. It sleeps while all are idle, and ends with the last link.</summary>
internal static class Watchdog
{
    // Blocked user code delays reading by one to two ticks. A shorter tick would mistake a preempted thread for a blocked one.
    private const int TickMilliseconds = 5;

    private static readonly object Gate = new();
    private static readonly List<ReadPump> Watched = [];
    private static int _links;
    private static bool _running;

    // Flush coalesced messages at exit: user code that sends and then exits never returns to the reader, which would flush them.
    static Watchdog() => AppDomain.CurrentDomain.ProcessExit += static (_, _) => Array.ForEach(Snapshot(), static pump => pump.Flush());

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
            Monitor.Pulse(Gate);
        }
    }

    public static void Watch(ReadPump pump)
    {
        lock (Gate)
        {
            Watched.Add(pump);
            if (_running)
            {
                Monitor.Pulse(Gate);
                return;
            }

            new Thread(Run) { IsBackground = true, Name = "DBusGen watchdog" }.UnsafeStart();
            _running = true;
        }
    }

    private static ReadPump[] Snapshot()
    {
        lock (Gate)
        {
            return [.. Watched];
        }
    }

    private static void Run()
    {
        List<ReadPump> round = [];
        while (WaitForWork())
        {
            Thread.Sleep(TickMilliseconds);
            lock (Gate)
            {
                round.AddRange(Watched);
            }

            // Outside the lock, since a takeover may start a thread.
            foreach (ReadPump pump in round)
            {
                if (!pump.Tick())
                {
                    lock (Gate)
                    {
                        Watched.Remove(pump);
                    }
                }
            }

            round.Clear();
        }
    }

    private static bool WaitForWork()
    {
        lock (Gate)
        {
            while (Watched.Count == 0 && _links > 0)
            {
                Monitor.Wait(Gate);
            }

            _running = Watched.Count > 0;
            return _running;
        }
    }
}
