using System.Diagnostics.CodeAnalysis;

namespace DBusGen.Testing.Memory;

/// <summary>Starts services on demand, and keeps the messages that wait for them.</summary>
internal sealed class Activations(Router router)
{
    /// <summary>What <c>StartServiceByName</c> answers when it has started the service.</summary>
    private const uint Started = 1;

    // dbus-daemon's default.
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(25);

    private readonly Dictionary<string, Start> _starts = [];

    /// <exception cref="DBusException">The bus cannot start that service.</exception>
    public void RequireKnown(string name)
    {
        if (!router.Setup.Activatable.ContainsKey(name))
        {
            throw new DBusException(
                DBusErrors.ServiceUnknown,
                $"The name {name} has no owner, and the bus does not know how to start one."
            );
        }
    }

    /// <summary>Keeps a message for the service, or a call of <c>StartServiceByName</c>, until the name has an owner.</summary>
    public void Await(string name, Envelope envelope)
    {
        if (_starts.Values.Sum(static start => start.Waiting.Count) >= router.Setup.Limits.CallsAwaitingActivation)
        {
            throw new DBusException(
                DBusErrors.LimitsExceeded,
                $"{name} was not started: too many messages are waiting for services to start."
            );
        }

        RequireKnown(name);
        if (!_starts.TryGetValue(name, out Start? start))
        {
            start = Begin(name);
        }

        envelope.Retain();
        start.Waiting.Add(envelope);
    }

    public void OnOwned(string name)
    {
        if (!_starts.Remove(name, out Start? start))
        {
            return;
        }

        start.Timeout.Stop();
        foreach (Envelope envelope in start.Waiting)
        {
            if (envelope.Message.Destination == StandardNames.Bus)
            {
                router.Reply(envelope, envelope.Message.CreateReturn(Started));
            }
            else if (!envelope.Origin!.IsClosed)
            {
                router.Forward(envelope, router.Names.FindOwner(name)!);
            }

            envelope.Release();
        }
    }

    public void Stop()
    {
        foreach ((string name, Start start) in _starts.ToArray())
        {
            Fail(name, start, new DBusException(DBusErrors.Disconnected, "The bus has been killed."));
        }
    }

    private Start Begin(string name)
    {
        Func<CancellationToken, Task> run = router.Setup.Activatable[name];
        var timedOut = new DBusException(DBusErrors.TimedOut, $"{name} did not take its name within {StartTimeout.TotalSeconds} seconds.");
        long deadline = router.Setup.Clock.After(StartTimeout);
        Start? start = null;
        start = new Start(new Alarm(router.Setup.Clock, OnAlarm));
        _starts.Add(name, start);
        start.Timeout.RingBy(deadline);

        // A service is another program, so it gets none of the caller's async-local values.
        ThreadPool.UnsafeQueueUserWorkItem(state => _ = RunAsync(name, start, run), null);
        return start;

        void OnAlarm()
        {
            lock (router.Setup.Gate)
            {
                if (router.Setup.Clock.Now >= deadline)
                {
                    Fail(name, start!, timedOut);
                }
                else if (_starts.ContainsValue(start!))
                {
                    start!.Timeout.RingBy(deadline);
                }
            }
        }
    }

    private async Task RunAsync(string name, Start start, Func<CancellationToken, Task> run)
    {
        try
        {
            await run(start.GivenUp.Token).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            Fail(
                name,
                start,
                new DBusException(DBusErrors.SpawnChildExited, $"Starting {name} failed. {error.GetType()}: {error.Message}")
            );
        }
    }

    private void Fail(string name, Start start, DBusException cause)
    {
        lock (router.Setup.Gate)
        {
            if (_starts.GetValueOrDefault(name) != start)
            {
                return;
            }

            _starts.Remove(name);
            start.Timeout.Stop();
            ErrorReporter.Ignore(start.GivenUp.CancelAsync());
            foreach (Envelope envelope in start.Waiting)
            {
                router.Refuse(envelope.Origin!, envelope.Message.Serial, cause);
                envelope.Release();
            }
        }
    }

    [SuppressMessage(
        "Design",
        "CA1001:Types that own disposable fields should be disposable",
        Justification = "The token source has no timer, and the service keeps its token."
    )]
    private sealed class Start(Alarm timeout)
    {
        public Alarm Timeout { get; } = timeout;

        public CancellationTokenSource GivenUp { get; } = new();

        public List<Envelope> Waiting { get; } = [];
    }
}
