namespace DBusGen.Simulation;

/// <summary>A service that a package talks to, with every watch that the package has of it.</summary>
internal abstract class Scene(World world, string name) : IDisposable
{
    private MessageTap? _hang;
    private bool _losesCalls;
    private bool _isRunning;
    private bool _hasLeft;

    public string Name => name;

    protected World World => world;

    protected List<PackageWatch> Watches { get; } = [];

    /// <summary>Counts the changes. The service shows it in some value.</summary>
    protected int Version { get; private set; }

    /// <summary>The service's own connection, while it runs.</summary>
    protected abstract DBusConnection? Connection { get; }

    /// <summary>Gives one scene for each service, with its watches open.</summary>
    public static List<Scene> StartAll(World world, DBusConnection client)
    {
        List<Scene> scenes =
        [
            new BluetoothScene(world, client),
            new UnitScene(world, client),
            new NetworkScene(world, client),
            new LoginScene(world, client),
            new PortalScene(world, client),
            new NotificationScene(world, client),
            new TrayScene(world, client),
            new PlayerScene(world, client),
        ];
        foreach (Scene scene in scenes)
        {
            scene._isRunning = true;
            scene.Watches.ForEach(watch => watch.Open());
            scene.RequireTruth();
        }

        return scenes;
    }

    public void Start()
    {
        Stop();
        world.Await(StartServiceAsync(), $"Starting {name}");
        _isRunning = true;
    }

    public void Stop()
    {
        world.Await(StopServiceAsync(), $"Stopping {name}");
        _isRunning = false;
        _hasLeft = true;
    }

    /// <inheritdoc cref="Service.Hang"/>
    public void Hang(bool losesCalls)
    {
        if (_hang is null)
        {
            _losesCalls = losesCalls;
            _hang = losesCalls ? world.Bus.Drop(IsCallToIt) : world.Bus.Hold(IsCallToIt);
        }
    }

    public void Recover()
    {
        _hang?.Dispose();
        _hang = null;
        if (!_isRunning || _losesCalls)
        {
            _losesCalls = false;
            Start();
        }
    }

    public void Change()
    {
        if (_isRunning)
        {
            Version++;
            ShowVersion();
        }
    }

    /// <summary>Once the faults have ended, state must be true with no further signal, and every watch must get the next change.</summary>
    public void RequireTruth()
    {
        world.Settle();
        foreach (PackageWatch watch in Watches)
        {
            if (watch.EndsWithService && _hasLeft && watch.Reading.IsCompleted)
            {
                watch.Open();
            }

            world.Require(watch.FindEnd);
            world.Require(() => watch.GivesEvents ? null : watch.FindUntruth());
        }

        Change();
        CauseEvents();
        Watches.ForEach(watch => world.Require(watch.FindUntruth));
    }

    public void Dispose()
    {
        Watches.ForEach(watch => watch.Dispose());
        world.Require(() => Watches.TrueForAll(watch => watch.Reading.IsCompleted) ? null : $"A watch of {name} outlasts its token.");
        Stop();
    }

    protected abstract Task StartServiceAsync();

    protected abstract Task StopServiceAsync();

    protected abstract void ShowVersion();

    /// <summary>Does what the client has to hear of, since it cannot ask later. So this runs only when there are no faults.</summary>
    protected virtual void CauseEvents() { }

    private bool IsCallToIt(DBusMessage message) =>
        message is { Type: DBusMessageType.MethodCall, Destination: { } destination }
        && (destination == name || destination == Connection?.UniqueName);
}
