namespace DBusGen.Simulation;

/// <summary>
/// One client beside a healthy service and three that misbehave at random. The healthy one must be served after every step. Once the faults
/// end, all that the client follows must be true, and once it follows nothing, no slot, rule or timer may be left.
/// </summary>
/// <param name="seed">Decides every step.</param>
/// <param name="hasPackages">The client also has every watch of the service packages, whose services misbehave too.</param>
/// <param name="log">Gets each step.</param>
internal sealed class History(int seed, bool hasPackages, TextWriter log) : IDisposable
{
    public const int BulkBytes = 64 << 10;

    private const string Bus = "org.freedesktop.DBus";
    private const int StepCount = 24;

    private static readonly DBusMessage Bulk = DBusMessage.CreateSignal("/", "org.example.Noise", "Bulk", new byte[BulkBytes]);

    private readonly Random _random = new(seed);
    private readonly World _world = new();
    private readonly List<Observer> _observers = [];
    private readonly List<Task> _calls = [];
    private List<Scene> _scenes = [];
    private DBusConnection _client = null!;
    private MessageTap? _suspension;
    private MessageTap? _stall;

    public List<string> Steps { get; } = [];

    private Observer Healthy => _observers[0];

    public void Play()
    {
        DBusSubscription noise = SetUp();
        for (int step = 0; step < StepCount; step++)
        {
            TakeStep(_observers[_random.Next(1, _observers.Count)]);
            _world.Settle();
            if (hasPackages)
            {
                TakeStep(_scenes[_random.Next(_scenes.Count)]);
                _world.Settle();
            }

            RequireHealthyTraffic();
        }

        EndFaults();
        RequireTruth();
        _scenes.ForEach(scene => scene.RequireTruth());
        noise.Dispose();
        RequireNothingLeft();
    }

    public void Dispose() => _world.Dispose();

    private DBusSubscription SetUp()
    {
        _client = _world.Connect(World.Options with { Reconnect = new() });
        _client.UnhandledError += (_, _) => { };
        foreach (string name in (string[])["Healthy", "A", "B", "C"])
        {
            // Now and then there are more caches than the bus has slots.
            var service = new Service(_world, $"org.example.{name}", name == "A" && _random.Next(8) == 0 ? 140 : 4);
            service.Start();
            _observers.Add(new Observer(_world, _client, service, hasView: _random.Next(2) == 0));
        }

        _scenes = hasPackages ? Scene.StartAll(_world, _client) : [];
        return _world.Await(_client.SubscribeAsync(new DBusMatchRule { Interface = Bulk.Interface }, _ => { }), "Subscribing");
    }

    private void TakeStep(Observer observer)
    {
        Service service = observer.Service;
        int gauge = _random.Next(4);
        TimeSpan time = TimeSpan.FromSeconds(_random.GetItems([0.1, 1, 26], 1)[0]);
        int turns = _random.Next(8) == 0 ? 12 : 1;
        (string What, Action Act) step = _random.Next(40) switch
        {
            < 6 => ($"{service.Name} changes {gauge}", () => service.Change(gauge)),
            < 9 => ($"{service.Name} removes or adds {gauge}", () => service.RemoveOrAdd(gauge)),
            < 12 => ($"{service.Name} hangs", () => service.Hang(losesCalls: false)),
            12 => ($"{service.Name} loses calls", () => service.Hang(losesCalls: true)),
            < 15 => ($"{service.Name} restarts", () => service.Start()),
            15 => ($"{service.Name} restarts without its objects", () => service.Start(exportsFirst: false)),
            < 18 => ($"{service.Name} stops, and is slow to start", service.Stop),
            < 20 => ($"{service.Name} recovers", service.Recover),
            < 22 => ($"the client calls {service.Name} 135 times", () => Call(observer, 135)),
            < 24 => ($"the client calls {service.Name} 3 times", () => Call(observer, 3)),
            24 => ($"{service.Name} floods", () => service.Flood(Bulk)),
            < 27 => (_suspension is null ? "the client stops reading" : "the client reads again", ToggleSuspension),
            < 29 => ("the client stops reading, and its queue fills", Overflow),
            29 => (_stall is null ? "the bus stalls" : "the bus goes on", ToggleStall),
            30 => ($"the view of {service.Name} is disposed", observer.DisposeView),
            31 when _random.Next(4) == 0 => ("the bus restarts", RestartBus),
            < 34 => ("the client reads again", Resume),
            _ => ($"{turns} times {time.TotalSeconds} s pass", () => Pass(time, turns)),
        };
        Note(step.What);
        step.Act();
    }

    private void TakeStep(Scene scene)
    {
        (string What, Action Act) step = _random.Next(12) switch
        {
            < 5 => ($"{scene.Name} changes", scene.Change),
            < 7 => ($"{scene.Name} hangs", () => scene.Hang(losesCalls: false)),
            7 => ($"{scene.Name} loses calls", () => scene.Hang(losesCalls: true)),
            < 10 => ($"{scene.Name} restarts", scene.Start),
            10 => ($"{scene.Name} stops", scene.Stop),
            _ => ($"{scene.Name} recovers", scene.Recover),
        };
        Note(step.What);
        step.Act();
    }

    private void Note(string step)
    {
        Steps.Add(step);
        log.WriteLine($"{step}, with {Internals.CountSlots(_client)} slots taken");
    }

    private void Call(Observer observer, int count)
    {
        bool mustSucceed = observer.Service.IsHealthy && _suspension is null && _stall is null && IsConnected;
        Task[] calls = [.. Enumerable.Range(0, count).Select(observer.Proxy.EchoAsync)];
        _calls.AddRange(calls);
        if (mustSucceed)
        {
            _world.Await(Task.WhenAll(calls), $"A call to {observer.Service.Name}, which is well,");
        }
    }

    private bool IsConnected => _client.State == DBusConnectionState.Connected;

    private void Pass(TimeSpan time, int turns)
    {
        for (int turn = 0; turn < turns; turn++)
        {
            _world.Pass(time);
        }
    }

    private void ToggleSuspension()
    {
        if (_suspension is null)
        {
            _suspension = _world.Bus.Hold(recipient: _client);
        }
        else
        {
            Resume();
        }
    }

    /// <summary>From here on, the bus drops whatever it has for the client.</summary>
    private void Overflow()
    {
        _suspension ??= _world.Bus.Hold(recipient: _client);
        Healthy.Service.Flood(Bulk);
    }

    private void Resume()
    {
        _suspension?.Dispose();
        _suspension = null;
    }

    private void ToggleStall()
    {
        MessageTap? stall = _stall;
        _stall = stall is null ? _world.Bus.Hold(message => message.Destination == Bus && message.Sender == _client.UniqueName) : null;
        stall?.Dispose();
    }

    private void EndStall()
    {
        if (_stall is not null)
        {
            ToggleStall();
        }
    }

    private void RestartBus()
    {
        Resume();
        EndStall();
        _world.Settle();
        _world.Bus.RestartAsync().GetAwaiter().GetResult();
        _world.Require(() => IsConnected ? "The client has not noticed the restart." : null);
        _observers.ForEach(observer => observer.Service.Start());
        _scenes.ForEach(scene => scene.Start());

        // A connection waits two seconds for the caches of a service that hangs.
        for (int turn = 0; turn < 200 && !IsConnected; turn++)
        {
            // The handshake has a thread whose idleness cannot be seen. So past the usual time, the clock must not run away from it.
            Thread.Sleep(turn < 30 ? 0 : 100);
            _world.Pass(TimeSpan.FromSeconds(0.1));
        }

        _world.Require(() => IsConnected ? null : "The client has not reconnected.");
    }

    private void RequireHealthyTraffic()
    {
        if (_suspension is null)
        {
            Healthy.Service.Change(0);
            Task call = Healthy.Proxy.EchoAsync(1);
            _world.Await(call, "A call to the healthy service");
            _world.Require(Healthy.FindMissedChange);
        }
    }

    private void EndFaults()
    {
        Note("the faults end");
        Resume();
        EndStall();
        _observers.ForEach(observer => observer.Service.Recover());
        _scenes.ForEach(scene => scene.Recover());
        _world.Settle();

        // Enough for a timeout and the longest wait between retries.
        Pass(TimeSpan.FromSeconds(1), turns: 2);
        Pass(TimeSpan.FromSeconds(30), turns: 3);
    }

    private void RequireTruth()
    {
        using MessageTap questions = _world.Bus.Record(message => message.Member == "Get");
        _observers.ForEach(observer => _world.Require(observer.FindUntruth));
        _world.Require(() => questions.Messages is [var asked, ..] ? $"A cache had to ask: {asked}" : null);
        _world.Require(() => _calls.TrueForAll(call => call.IsCompleted) ? null : "A call has never ended.");
        foreach (Observer observer in _observers)
        {
            observer.Service.Change(0);
            _world.Require(observer.FindMissedChange);
            Call(observer, 3);
        }
    }

    private void RequireNothingLeft()
    {
        _observers.ForEach(observer => observer.Dispose());
        _scenes.ForEach(scene => scene.Dispose());
        _world.Settle();
        var question = DBusMessage.CreateCall(
            Bus,
            "/org/freedesktop/DBus",
            $"{Bus}.Debug.Stats",
            "GetConnectionStats",
            _client.UniqueName!
        );
        var statistics = _world.Await(_client.CallAsync(question), "Asking the bus").ReadBody()[0].GetDictionary<string, Variant>();
        _world.Require(() => statistics["MatchRules"] == 0u ? null : $"The bus has {statistics["MatchRules"]} rules left.");
        _world.Require(() => statistics["PendingCalls"] == 0u ? null : $"The bus has {statistics["PendingCalls"]} calls left.");
        _world.Require(() => Internals.CountSlots(_client) == 0 ? null : $"The client counts {Internals.CountSlots(_client)} slots.");

        // The timer for timeouts rings once after the last call.
        _world.Pass(TimeSpan.FromSeconds(30));
        int rung = _world.TimersRung;
        _world.Pass(TimeSpan.FromDays(1));
        _world.Require(() => _world.TimersRung == rung ? null : "A timer is left.");
    }
}
