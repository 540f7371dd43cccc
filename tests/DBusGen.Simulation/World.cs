using System.Diagnostics;
using Microsoft.Extensions.Time.Testing;

namespace DBusGen.Simulation;

/// <summary>
/// A bus with the system bus's limits, and a clock. Time passes only while every thread is idle, so a history takes the same course however
/// fast the machine is. That needs a process of its own.
/// </summary>
internal sealed class World : IDisposable
{
    // One thread can wake another that has already been looked at, so idleness counts only if it is seen several times.
    private const int IdleLooks = 3;

    // What seems wrong gets this much real time, in case a busy thread was missed all the same.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private readonly CountingClock _clock = new();

    public World()
    {
        Bus = new InMemoryBus(new() { SystemBusLimits = true, TimeProvider = _clock });
        Internals.ShrinkQueues(Bus);
    }

    /// <summary>With no reader taken over, all user code runs on threads whose idleness can be seen.</summary>
    public static DBusConnectionOptions Options { get; } = Internals.ForShrunkQueues(new() { RunInline = true });

    /// <summary>For a connection that is made from the bus's address, and so does not get its clock.</summary>
    public DBusConnectionOptions OptionsWithClock => Options with { TimeProvider = _clock };

    public InMemoryBus Bus { get; }

    public int TimersRung => _clock.Rung;

    public DBusConnection Connect(DBusConnectionOptions? options = null) => Bus.ConnectAsync(options ?? Options).GetAwaiter().GetResult();

    /// <summary>Waits until nothing more happens without the clock.</summary>
    public void Settle()
    {
        var waited = Stopwatch.StartNew();
        for (int looks = 0; looks < IdleLooks; looks = IsIdle() ? looks + 1 : 0)
        {
            Thread.Yield();
            if (waited.Elapsed > TimeSpan.FromSeconds(30))
            {
                throw new BrokenPromiseException("The connections never come to rest.");
            }
        }
    }

    public void Pass(TimeSpan time)
    {
        _clock.Advance(time);
        Settle();
    }

    /// <summary>Checks, without turning the clock, what must hold once the threads have come to rest.</summary>
    public void Require(Func<string?> findFault)
    {
        var waited = Stopwatch.StartNew();
        Settle();
        while (findFault() is { } fault)
        {
            if (waited.Elapsed > Grace)
            {
                throw new BrokenPromiseException(fault);
            }

            Thread.Sleep(1);
            Settle();
        }
    }

    public T Await<T>(Task<T> task, string what)
    {
        Await((Task)task, what);
        return task.Result;
    }

    public void Await(Task task, string what) =>
        Require(() =>
            task.IsCompletedSuccessfully
                ? null
                : $"{what} {(task.IsCompleted ? $"failed: {task.Exception?.InnerException?.Message}" : "is held up.")}"
        );

    public void Dispose()
    {
        Bus.Kill();
        Bus.Dispose();
    }

    private static bool IsPoolIdle()
    {
        ThreadPool.GetMaxThreads(out int most, out _);
        ThreadPool.GetAvailableThreads(out int available, out _);
        return ThreadPool.PendingWorkItemCount == 0 && available == most;
    }

    private bool IsIdle() => Internals.IsIdle(Bus) && Internals.AreWorkersIdle && IsPoolIdle();

    private sealed class CountingClock : FakeTimeProvider
    {
        private int _rung;

        public int Rung => Volatile.Read(ref _rung);

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            return base.CreateTimer(Ring, state, dueTime, period);

            void Ring(object? given)
            {
                Interlocked.Increment(ref _rung);
                callback(given);
            }
        }
    }
}
