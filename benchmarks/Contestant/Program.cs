using Benchmarks;

var options = new DBusConnectionOptions
{
    RunInline = Environment.GetEnvironmentVariable("BENCH_INLINE") == "1",
    LowLatency = Environment.GetEnvironmentVariable("BENCH_LOW_LATENCY") == "1",
};
using DBusConnection bus = DBusConnection.ConnectSessionAsync(options).GetAwaiter().GetResult();
if (args is ["serve"])
{
    bus.Export(Workloads.Path, new BenchStub(new BenchService()));
    await bus.RequestNameAsync(Workloads.Service);
    Console.WriteLine("ready");
    await bus.Closed;
    return;
}

// Reading the console blocks, which the code after an await must not do in inline mode.
var client = new BenchClient(bus);
client.SubscribeAsync().GetAwaiter().GetResult();
client.AnswerCommands();
