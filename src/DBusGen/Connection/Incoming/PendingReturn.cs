using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Waits for a handler's task. It is pooled, where an async method would allocate for each call.</summary>
internal abstract class PendingReturnBase : IRefusableWork
{
    protected PendingReturnBase() => Resume = OnTaskEnded;

    protected IncomingCall? Call { get; set; }

    protected Action Resume { get; }

    /// <summary>Answers the call.</summary>
    public abstract void Execute();

    public void Refuse(Exception cause) => Execute();

    private void OnTaskEnded()
    {
        if (Call!.LaneWithChanges is { } lane)
        {
            lane.Enqueue(this);
        }
        else
        {
            Execute();
        }
    }
}

/// <inheritdoc cref="PendingReturnBase"/>
internal sealed class PendingReturn : PendingReturnBase
{
    private static readonly ObjectPool Pool = new();

    private ValueTask _task;

    public static void Start(IncomingCall call, ValueTask task)
    {
        PendingReturn pending = (PendingReturn?)Pool.TryRent() ?? new();
        pending.Call = call;
        pending._task = task;
        task.ConfigureAwait(false).GetAwaiter().UnsafeOnCompleted(pending.Resume);
    }

    public override void Execute()
    {
        IncomingCall call = Call!;
        ValueTask task = _task;
        Call = null;
        _task = default;
        Pool.TryReturn(this);
        try
        {
            call.Await(task);
        }
        catch (Exception error)
        {
            call.Fail(error);
        }
    }
}

/// <inheritdoc cref="PendingReturnBase"/>
internal sealed class PendingReturn<T> : PendingReturnBase
{
    private static readonly ObjectPool Pool = new();

    private ValueTask<T> _task;
    private WriteValue<T>? _write;

    public static void Start(IncomingCall call, ValueTask<T> task, WriteValue<T> write)
    {
        PendingReturn<T> pending = (PendingReturn<T>?)Pool.TryRent() ?? new();
        pending.Call = call;
        pending._task = task;
        pending._write = write;
        task.ConfigureAwait(false).GetAwaiter().UnsafeOnCompleted(pending.Resume);
    }

    public override void Execute()
    {
        IncomingCall call = Call!;
        ValueTask<T> task = _task;
        WriteValue<T> write = _write!;
        Call = null;
        _task = default;
        Pool.TryReturn(this);
        try
        {
            call.Await(task, write);
        }
        catch (Exception error)
        {
            call.Fail(error);
        }
    }
}
