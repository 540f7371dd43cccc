namespace Benchmarks;

/// <summary>
/// The client's side of a contestant, the same for every library: reads "WORKLOAD COUNT" and answers "done BYTES_ALLOCATED".
/// </summary>
internal abstract class Workloads
{
    public const string Service = "org.example.Bench";
    public const string Path = "/org/example/Bench";

    private const int CallsInFlight = 64;
    private const int Workers = 16;
    private const int WorkMilliseconds = 3;

    private int _ticks;

    protected static int BurstSize { get; } = 1000 * Sizes.Scale;

    protected byte[] Blob { get; } = new byte[Sizes.Scale << 20];

    public void AnswerCommands()
    {
        while (Console.ReadLine()?.Split(' ') is [var workload, var count])
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            RunAsync(workload, int.Parse(count, System.Globalization.CultureInfo.InvariantCulture)).GetAwaiter().GetResult();
            Console.WriteLine($"done {GC.GetTotalAllocatedBytes(precise: true) - before}");
        }
    }

    protected static void Check(bool correct)
    {
        if (!correct)
        {
            Environment.FailFast("A result is wrong.");
        }
    }

    protected void OnTick(uint index) => Check(index == _ticks++ % BurstSize);

    /// <summary>Calls <c>Add(i, 1)</c> one at a time, and checks each sum.</summary>
    protected abstract Task AddManyAsync(int count);

    protected abstract Task BurstAsync();

    protected abstract Task<int> CountUnitsAsync();

    protected abstract Task<int> CountObjectsAsync();

    protected abstract Task<int> EchoBlobAsync();

    /// <summary>Echoes the blob as a plain array, where <see cref="EchoBlobAsync"/> may use whatever the library offers.</summary>
    protected virtual Task<int> EchoArrayAsync() => EchoBlobAsync();

    private static async Task RepeatAsync(int count, Func<Task<int>> operation, int expected)
    {
        for (int i = 0; i < count; i++)
        {
            Check(await operation() == expected);
        }
    }

    private Task RunAsync(string workload, int count) =>
        workload switch
        {
            "call" => AddManyAsync(count),
            "pipelined" => Task.WhenAll(Enumerable.Range(0, CallsInFlight).Select(_ => AddManyAsync(count / CallsInFlight))),
            "signals" => ReceiveTicksAsync(count),
            "units" => RepeatAsync(count, CountUnitsAsync, SampleData.UnitCount),
            "objects" => RepeatAsync(count, CountObjectsAsync, SampleData.ObjectCount),
            "blob" => EchoManyAsync(count, EchoBlobAsync),
            "array" => EchoManyAsync(count, EchoArrayAsync),
            "workers" => WorkAsync(count, yields: false),
            "yielding" => WorkAsync(count, yields: true),
            _ => throw new ArgumentException($"There is no workload {workload}.", nameof(workload)),
        };

    private Task EchoManyAsync(int count, Func<Task<int>> echo)
    {
        // Every contestant fills its blob. Memory that was never written is one page of zeros, which stays in the processor's cache.
        if (Blob[0] == 0)
        {
            Array.Fill(Blob, (byte)1);
        }

        return RepeatAsync(count, echo, Blob.Length);
    }

    private Task WorkAsync(int count, bool yields)
    {
        var workers = new Task[Workers];
        for (int i = 0; i < workers.Length; i++)
        {
            workers[i] = BlockAfterEachCallAsync(count / Workers, yields);
        }

        return Task.WhenAll(workers);
    }

    private async Task BlockAfterEachCallAsync(int count, bool yields)
    {
        for (int i = 0; i < count; i++)
        {
            await AddManyAsync(1);
            if (yields)
            {
                await Task.Yield();
            }

            Thread.Sleep(WorkMilliseconds);
        }
    }

    private async Task ReceiveTicksAsync(int count)
    {
        _ticks = 0;
        for (int asked = 0; asked < count; asked += BurstSize)
        {
            await BurstAsync();
        }

        // A reply does not wait for the callbacks of earlier signals.
        while (Volatile.Read(ref _ticks) < count)
        {
            await Task.Yield();
        }
    }
}
