namespace DBusGen.Simulation;

/// <summary>A service with some gauges, and the ways in which it can misbehave. Every value that it gives out is higher than the last.</summary>
internal sealed class Service
{
    private readonly World _world;
    private readonly Gauge?[] _gauges;
    private readonly DBusRegistration?[] _exports;
    private DBusConnection? _connection;
    private MessageTap? _hang;
    private bool _losesCalls;
    private int _lastValue;

    public Service(World world, string name, int gauges)
    {
        _world = world;
        Name = name;
        _gauges = new Gauge?[gauges];
        _exports = new DBusRegistration?[gauges];

        // It starts when the history says so, which is often later than the bus will wait.
        world.Bus.AddActivatableService(name, _ => Task.CompletedTask);
    }

    public string Name { get; }

    public int Size => _gauges.Length;

    /// <summary>Whether it runs, has all its objects and answers.</summary>
    public bool IsHealthy => _connection is not null && _hang is null && !_gauges.Contains(null);

    public static string PathOf(int gauge) => $"/gauges/g{gauge}";

    public int? ValueOf(int gauge) => _gauges[gauge]?.Value;

    public void Start(bool exportsFirst = true)
    {
        Stop();
        _connection = _world.Connect();
        _connection.ExportObjectManager("/gauges");
        if (exportsFirst)
        {
            ExportMissing();
        }

        _world.Await(_connection.RequestNameAsync(Name), $"Taking the name {Name}");
    }

    public void Stop()
    {
        _connection?.Dispose();
        _connection = null;
        Array.Clear(_gauges);
        Array.Clear(_exports);
    }

    /// <summary>It answers no call, also after a restart, until it recovers. It still sends signals.</summary>
    /// <param name="losesCalls">The calls are not even answered then, so only a restart frees their slots.</param>
    public void Hang(bool losesCalls)
    {
        if (_hang is null)
        {
            _losesCalls = losesCalls;
            _hang = losesCalls ? _world.Bus.Drop(IsCallToIt) : _world.Bus.Hold(IsCallToIt);
        }
    }

    public void Recover()
    {
        _hang?.Dispose();
        _hang = null;
        if (_connection is null || _losesCalls)
        {
            _losesCalls = false;
            Start();
        }

        ExportMissing();
    }

    public void Change(int gauge)
    {
        _lastValue++;
        _gauges[gauge]?.Set(_lastValue);
    }

    public void RemoveOrAdd(int gauge)
    {
        if (_gauges[gauge] is null)
        {
            Export(gauge);
            return;
        }

        _exports[gauge]!.Dispose();
        _gauges[gauge] = null;
    }

    /// <summary>Sends a connection more than the bus queues for it.</summary>
    public void Flood(DBusMessage bulk)
    {
        for (int sent = 0; sent <= Internals.QueueBytes; sent += History.BulkBytes)
        {
            _connection?.Send(bulk);
        }
    }

    private bool IsCallToIt(DBusMessage message) => message.Type == DBusMessageType.MethodCall && message.Destination == Name;

    private void ExportMissing()
    {
        foreach (int gauge in Enumerable.Range(0, Size).Where(gauge => _gauges[gauge] is null))
        {
            Export(gauge);
        }
    }

    private void Export(int gauge)
    {
        if (_connection is not null)
        {
            _lastValue++;
            _gauges[gauge] = new Gauge(_lastValue);
            _exports[gauge] = _connection.Export(PathOf(gauge), new GaugeStub(_gauges[gauge]!));
        }
    }
}
