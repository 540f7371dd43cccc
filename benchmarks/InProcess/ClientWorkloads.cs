namespace InProcess;

internal static class ClientWorkloads
{
    public static Task CallAsync(Rig rig, int count)
    {
        rig.ExportSensors(1);
        SensorProxy proxy = rig.CreateProxy(0);
        return rig.TimeManyAsync("call", count, number => proxy.AddAsync(number, 1));
    }

    public static async Task CallManyNamesAsync(Rig rig, int count)
    {
        rig.ExportSensors(1);
        string[] names = Rig.Many(count, ServiceWorkloads.NameOf);
        await Task.WhenAll(names.Select(name => rig.Service.RequestNameAsync(name)));
        await rig.TimeManyAsync("call", count, number => new SensorProxy(rig.Client, names[number], Rig.PathOf(0)).AddAsync(number, 1));
    }

    /// <summary>The service never answers, so most of the calls are cancelled while they wait their turn.</summary>
    public static async Task CancelCallsAsync(Rig rig, int count)
    {
        rig.Service.ExportHandler("/silent", (_, _) => default);
        using var cancellation = new CancellationTokenSource();
        var message = DBusMessage.CreateCall(Sensor.Name, "/silent", null, "Wait");
        await rig.TimeAsync("cancel", async () =>
        {
            Task all = Task.WhenAll(Rig.Many(count, _ => rig.Client.CallAsync(message, cancellation.Token)));
            await cancellation.CancelAsync();
            await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        });
    }

    public static async Task SubscribeAsync(Rig rig, int count, int paths)
    {
        Sensor[] sensors = rig.ExportSensors(paths);
        var arrivals = new Countdown();
        DBusSubscription[] subscriptions = await rig.TimeManyAsync("subscribe", count, number =>
            rig.CreateProxy(number % paths).Signals.Measured.SubscribeAsync(_ => arrivals.Count())
        );
        await rig.TimeAsync("deliver", () => arrivals.ExpectAsync(count, () => Array.ForEach(sensors, sensor => sensor.Measure(1))));
        await rig.TimeEachAsync("dispose", subscriptions, subscription => subscription.Dispose());
    }

    public static async Task WatchNamesAsync(Rig rig, int count)
    {
        string[] names = Rig.Many(count, ServiceWorkloads.NameOf);
        DBusSubscription[] watches = await rig.TimeManyAsync("watch", count, number => rig.Client.WatchNameAsync(names[number], _ => { }));
        await rig.TimeManyAsync("deliver", count, number => rig.Service.RequestNameAsync(names[number], DBusRequestNameFlags.None));
        await rig.TimeEachAsync("dispose", watches, watch => watch.Dispose());
    }

    /// <summary>All the calls are open while each object sends its signal.</summary>
    public static Task ListenAndCallAsync(Rig rig, int count)
    {
        Sensor[] sensors = rig.ExportSensors(count);
        SensorProxy service = rig.CreateProxy(0);
        int notListening = count;
        var emitted = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return rig.TimeManyAsync("call", count, ListenAsync);

        async Task<int> ListenAsync(int number)
        {
            using DBusSubscription<int> values = await service.ListenAndCallAsync(
                () => CreateAsync(number),
                (SensorProxy created) => created.Signals.Measured.SubscribeAsync()
            );
            return await values.ReadAsync();
        }

        async Task<ObjectPath> CreateAsync(int number)
        {
            if (Interlocked.Decrement(ref notListening) == 0)
            {
                Array.ForEach(sensors, sensor => sensor.Measure(1));
                await service.AddAsync(0, 0);
                emitted.SetResult();
            }

            await emitted.Task;
            return Rig.PathOf(number);
        }
    }
}
