namespace DBusGen.Interop.Tests.Histories;

/// <summary>Gauges served by DBusGen.</summary>
internal sealed class OwnService(PrivateBus bus, Findings findings) : IGaugeService
{
    private readonly Dictionary<string, (Gauge Gauge, DBusRegistration Export)> _exported = [];
    private readonly List<Task> _work = [];
    private DBusConnection? _connection;
    private bool _hasCrowd;

    public async Task StartAsync(bool exportsLate)
    {
        _connection?.Dispose();
        _exported.Clear();
        _connection = await bus.ConnectAsync(Connections.Options);

        // Broken getters and signals raised while the bus is away are reported, as they should be.
        _connection.UnhandledError += (_, _) => { };
        if (exportsLate)
        {
            await TakeNameAsync(_connection);
            await Task.Delay(20);
        }

        Array.ForEach([.. Gauges.Paths, .. _hasCrowd ? Gauges.Crowd : []], Export);
        _connection.ExportObjectManager(Gauges.Manager);
        await TakeNameAsync(_connection);
    }

    public Task OnBusRestartedAsync() => Connections.WhenOnAsync(_connection!, bus);

    public Task ExportCrowdAsync()
    {
        Array.ForEach(_hasCrowd ? [] : Gauges.Crowd, Export);
        _hasCrowd = true;
        return Task.CompletedTask;
    }

    public Task ApplyAsync(Step step, DBusConnection client)
    {
        var proxy = new GaugeProxy(client, Gauges.Name, step.Path);
        Gauge? gauge = _exported.GetValueOrDefault(step.Path).Gauge;
        switch (step.Kind)
        {
            case StepKind.ChangeOnThreads:
                ChangeOnThreads(gauge, step.Property, step.Choice + 1);
                break;
            case StepKind.ChangeInHandler or StepKind.ChangeAfterAwait:
                Start(proxy.Properties.GetAllAsync());
                Start(proxy.ChangeAsync(step.Property, awaitsFirst: step.Kind == StepKind.ChangeAfterAwait));
                break;
            case StepKind.OverlapSets:
                for (int i = 0; i < 3; i++)
                {
                    Start(step.Property == "Plain" ? proxy.Properties.Plain.SetAsync(0) : proxy.SetQuietAsync(step.Choice + i));
                }

                break;
            case StepKind.SlowGettersDown:
                gauge?.Lingers = step.Choice > 0;
                break;
            case StepKind.BreakLabel:
                gauge?.SetLabelFault((LabelFault)step.Choice);
                break;
            case StepKind.FailOneRead:
                gauge?.FailOneSlowRead();
                break;
            case StepKind.Unexport:
                Unexport(step.Path);
                break;
            case StepKind.Replace:
                ChangeOnThreads(gauge, step.Property, step.Choice);
                Unexport(step.Path);
                Export(step.Path);
                break;
        }

        return Task.CompletedTask;
    }

    public async Task WhenQuietAsync()
    {
        await Task.WhenAll(_work).Guarded();
        _work.Clear();
    }

    public ValueTask DisposeAsync() => _connection?.DisposeAsync() ?? default;

    // The name may have to wait for the bus to notice that its last owner has gone.
    private static Task TakeNameAsync(DBusConnection connection) =>
        Eventually.HoldsAsync(async () =>
            await connection.RequestNameAsync(Gauges.Name, DBusRequestNameFlags.None) == DBusRequestNameReply.InQueue
                ? "The name is taken."
                : null
        );

    private void Start(Task call) => _work.Add(Connections.IgnoreFailureAsync(call));

    private void ChangeOnThreads(Gauge? gauge, string property, int threads)
    {
        for (int i = 0; i < threads; i++)
        {
            _work.Add(Task.Factory.StartNew(Change, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        }

        void Change()
        {
            for (int i = 0; i < 5; i++)
            {
                gauge?.Change(property);
            }
        }
    }

    private void Export(string path)
    {
        var gauge = new Gauge(findings);
        _exported[path] = (gauge, _connection!.Export(path, new GaugeStub(gauge)));
    }

    private void Unexport(string path)
    {
        if (_exported.Remove(path, out var old))
        {
            old.Export.Dispose();
        }
    }
}
