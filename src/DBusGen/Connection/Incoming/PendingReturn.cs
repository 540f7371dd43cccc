using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Waits for a handler's task. It is pooled, where an async method would allocate for each call.</summary>
internal sealed class PendingReturn
{
    private static readonly ObjectPool Pool = new();

    private readonly Action _resume;
    private IncomingCall? _call;
    private ValueTask _task;

    private PendingReturn() => _resume = Resume;

    public static void Start(IncomingCall call, ValueTask task)
    {
        PendingReturn pending = (PendingReturn?)Pool.TryRent() ?? new();
        pending._call = call;
        pending._task = task;
        task.ConfigureAwait(false).GetAwaiter().UnsafeOnCompleted(pending._resume);
    }

    private void Resume()
    {
        IncomingCall call = _call!;
        ValueTask task = _task;
        _call = null;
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

/// <inheritdoc cref="PendingReturn"/>
internal sealed class PendingReturn<T>
{
    private static readonly ObjectPool Pool = new();

    private readonly Action _resume;
    private IncomingCall? _call;
    private ValueTask<T> _task;
    private WriteValue<T>? _write;

    private PendingReturn() => _resume = Resume;

    public static void Start(IncomingCall call, ValueTask<T> task, WriteValue<T> write)
    {
        PendingReturn<T> pending = (PendingReturn<T>?)Pool.TryRent() ?? new();
        pending._call = call;
        pending._task = task;
        pending._write = write;
        task.ConfigureAwait(false).GetAwaiter().UnsafeOnCompleted(pending._resume);
    }

    private void Resume()
    {
        IncomingCall call = _call!;
        ValueTask<T> task = _task;
        WriteValue<T> write = _write!;
        _call = null;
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
