namespace DBusGen.Interop.Tests.Histories;

/// <summary>Plays steps on a bus of its own, with the system bus's limits, and checks what clients are promised.</summary>
internal sealed class History(PrivateBus bus, DBusConnection client, IGaugeService service, Findings findings)
{
    private readonly List<Observer> _observers = [];
    private readonly List<Observer> _stopped = [];
    private bool _watchesCrowd;

    public static async Task PlayAsync(Step[] steps, Func<PrivateBus, Findings, IGaugeService> createService, bool withGDBusClient = false)
    {
        long timersBefore = Timer.ActiveCount;
        var findings = new Findings();
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { SystemBusLimits = true });
        await using IGaugeService service = createService(bus, findings);
        await service.StartAsync(exportsLate: false);
        DBusConnection client = await bus.ConnectAsync(Connections.Options);
        client.UnhandledError += (_, report) => NoteUnlessExpected(report, findings);

        var history = new History(bus, client, service, findings);
        try
        {
            if (withGDBusClient)
            {
                await history.ObserveAsync(new GDBusViewObserver(client, findings, bus.Address), observer => observer.StartAsync());
            }

            foreach (Step step in steps)
            {
                await history.PlayAsync(step).Guarded();
            }

            await history.CheckPromiseAsync();
        }
        finally
        {
            Array.ForEach([.. history._observers], history.Stop);
        }

        await Eventually.HoldsAsync(() => history.FindLeftoverAsync(timersBefore));
        findings.AssertNone();
    }

    /// <summary>A load may be reported only for what the present owner answered.</summary>
    private static void NoteUnlessExpected(DBusErrorEventArgs report, Findings findings)
    {
        string? errorName = (report.Exception as DBusException)?.ErrorName;
        if (
            errorName is not (DBusErrors.Failed or DBusErrors.UnknownObject or DBusErrors.UnknownMethod)
            && report.Exception is not ObjectDisposedException
        )
        {
            findings.Add($"The client reported: {report.Description} {report.Exception.Message}");
        }
    }

    private async Task PlayAsync(Step step)
    {
        switch (step.Kind)
        {
            case StepKind.Cache:
                await ObserveAsync(new CacheObserver(client, findings), cache => cache.StartAsync(step.Path));
                break;
            case StepKind.Watch:
                await ObserveAsync(new WatchObserver(client, findings, step.Path, step.Property), watch =>
                    watch.StartAsync(step.Choice > 0)
                );
                break;
            case StepKind.View:
                await ObserveAsync(new ViewObserver(client, findings), view => view.StartAsync());
                break;
            case StepKind.WatchCrowd:
                await WatchCrowdAsync();
                break;
            case StepKind.StopObserving:
                if (_observers.Where(observer => observer is not GDBusViewObserver).ElementAtOrDefault(step.Choice) is { } chosen)
                {
                    Stop(chosen);
                }

                break;
            case StepKind.Read:
                _observers.ForEach(observer => observer.Read());
                break;
            case StepKind.CheckPromise:
                await CheckPromiseAsync();
                break;
            case StepKind.RestartService or StepKind.RestartServiceAndExportLate:
                await service.StartAsync(exportsLate: step.Kind == StepKind.RestartServiceAndExportLate);

                // GDBus 2.74 can drop its match rule for the present owner if it falls two restarts behind.
                if (_observers.OfType<GDBusViewObserver>().FirstOrDefault() is { } gdbus)
                {
                    await Eventually.HoldsAsync(gdbus.FindDifferenceAsync);
                }

                break;
            case StepKind.RestartBus:
                await bus.RestartAsync();
                await service.OnBusRestartedAsync();
                await Connections.WhenOnAsync(client, bus);
                break;
            default:
                await service.ApplyAsync(step, client);
                break;
        }
    }

    private async Task ObserveAsync<T>(T observer, Func<T, Task> start)
        where T : Observer
    {
        _observers.Add(observer);
        try
        {
            await start(observer);
        }
        catch (DBusException error)
        {
            // The object may be missing, and one property may be broken, which only a watch of it has reason to mind.
            bool isMissing = error.ErrorName is DBusErrors.UnknownObject or DBusErrors.UnknownMethod;
            if (!isMissing && !(observer is WatchObserver && error.ErrorName == DBusErrors.Failed))
            {
                findings.Add($"{typeof(T).Name} did not start: {error.Message}");
            }

            Stop(observer);
        }
    }

    private async Task WatchCrowdAsync()
    {
        await service.ExportCrowdAsync();
        foreach (string path in _watchesCrowd ? [] : Gauges.Crowd)
        {
            await ObserveAsync(new WatchObserver(client, findings, path, "Plain"), watch => watch.StartAsync(startsWithValue: true));
        }

        _watchesCrowd = true;
    }

    private void Stop(Observer observer)
    {
        observer.Dispose();
        _observers.Remove(observer);
        _stopped.Add(observer);
    }

    private async Task CheckPromiseAsync()
    {
        await service.WhenQuietAsync();
        findings.AssertNone();
        foreach (Observer observer in _observers)
        {
            await Eventually.HoldsAsync(observer.FindDifferenceAsync);
        }
    }

    private async Task<string?> FindLeftoverAsync(long timersBefore)
    {
        int rules = await BusStatistics.CountMatchRulesAsync(client);
        if (rules > 0)
        {
            return $"{rules} match rules are left on the bus.";
        }

        GC.Collect();
        if (_stopped.SelectMany(observer => observer.Proxies).Any(proxy => proxy.IsAlive))
        {
            return "A proxy is still referred to.";
        }

        // One timer guards this very check.
        return Timer.ActiveCount > timersBefore + 1 ? "A timer is left running." : null;
    }
}
