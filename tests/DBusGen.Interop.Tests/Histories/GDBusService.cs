namespace DBusGen.Interop.Tests.Histories;

/// <summary>Gauges served by GDBus's generated skeletons and its object manager, in a program that takes orders line by line.</summary>
internal sealed class GDBusService(PrivateBus bus, string program) : IGaugeService
{
    private ChildProgram? _process;
    private bool _hasCrowd;

    /// <summary>Compiles the program into a folder, and returns its path.</summary>
    public static async Task<string> BuildAsync(string folder)
    {
        const string Build = """
            cd "$1"
            gdbus-codegen --interface-prefix org.example. --generate-c-code generated "$2/Gauge.xml"
            clang -I. -o gauges generated.c "$2/gauges.c" $(pkg-config --cflags --libs gio-unix-2.0)
            """;
        string sources = Path.Join(Repository.Root, "tests", "DBusGen.Interop.Tests", "Histories", "GDBus");
        await ChildProgram.RunAsync(null, "sh", "-ec", Build, "build", folder, sources);
        return Path.Join(folder, "gauges");
    }

    public async Task StartAsync(bool exportsLate)
    {
        _process?.Dispose();
        _process = ChildProgram.Start(bus.Address, program, []);
        if (exportsLate)
        {
            await OrderAsync("own");
            await Task.Delay(20);
        }

        await ExportAsync([.. Gauges.Paths, .. _hasCrowd ? Gauges.Crowd : []]);
        await OrderAsync("manage");
        await OrderAsync("own");
    }

    public Task OnBusRestartedAsync() => StartAsync(exportsLate: false);

    public async Task ExportCrowdAsync()
    {
        await ExportAsync(_hasCrowd ? [] : Gauges.Crowd);
        _hasCrowd = true;
    }

    public async Task ApplyAsync(Step step, DBusConnection client)
    {
        switch (step.Kind)
        {
            case StepKind.ChangeOnThreads:
                await OrderAsync($"change {step.Path} {step.Property} {Gauge.NextValue()}");
                await OrderAsync($"change {step.Path} {step.Property} {Gauge.NextValue()}");
                break;
            case StepKind.OverlapSets:
                var proxy = new GaugeProxy(client, Gauges.Name, step.Path);
                Task[] sets = [.. Enumerable.Range(0, 3).Select(_ => proxy.SetQuietAsync(Gauge.NextValue()))];
                await Connections.IgnoreFailureAsync(Task.WhenAll(sets));
                break;

            // With no manager, GDBus gives no sign that an object was replaced.
            case StepKind.Unexport when step.Path != Gauges.Unmanaged:
                await OrderAsync($"unexport {step.Path}");
                break;
            case StepKind.Replace when step.Path != Gauges.Unmanaged:
                await OrderAsync($"unexport {step.Path}");
                await ExportAsync([step.Path]);
                break;
        }
    }

    public Task WhenQuietAsync() => OrderAsync("idle");

    public ValueTask DisposeAsync()
    {
        _process?.Dispose();
        return default;
    }

    private async Task ExportAsync(string[] paths)
    {
        foreach (string path in paths)
        {
            await OrderAsync($"export {path} all {Gauge.NextValue()}");
        }
    }

    private async Task OrderAsync(string order)
    {
        await _process!.Input.WriteLineAsync(order);
        Assert.Equal("done", await _process.ReadLineAsync());
    }
}
