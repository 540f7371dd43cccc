namespace DBusGen;

/// <summary>
/// Tells which run of a handler, if any, is making a change, so that only a handler's own changes are gathered. Until it first awaits, a
/// handler is known by its thread. After that it is known by its execution context, which costs an allocation and so is marked only on
/// request.
/// </summary>
internal sealed class HandlerRun : IDisposable
{
    /// <summary>Stands for a change that no handler makes.</summary>
    public const long None = 0;

    private static readonly AsyncLocal<HandlerRun?> Flowing = new(static _ => _stretchOfThread = None);

    private static long _lastStretch;

    [ThreadStatic]
    private static long _stretchOfThread;

    [ThreadStatic]
    private static Outbox? _outboxOfThread;

    [ThreadStatic]
    private static long _idOfThread;

    private readonly long _id;
    private volatile Outbox? _outbox;

    private HandlerRun(Outbox outbox, long id)
    {
        _outbox = outbox;
        _id = id;
    }

    /// <summary>Marks this thread as running a handler of that outbox's connection, until the scope is disposed.</summary>
    public static Scope Enter(Outbox outbox, long id)
    {
        var scope = new Scope(_outboxOfThread, _idOfThread);
        _outboxOfThread = outbox;
        _idOfThread = id;
        return scope;
    }

    /// <summary>Lets this thread's run go on after its handler awaits, until the result is disposed.</summary>
    public static HandlerRun FollowAwaits()
    {
        var run = new HandlerRun(_outboxOfThread!, _idOfThread);
        Flowing.Value = run;
        return run;
    }

    public static long Find(Outbox outbox)
    {
        if (_outboxOfThread is not null)
        {
            return _outboxOfThread == outbox ? _idOfThread : None;
        }

        // Work that a handler starts inherits its context too. Code after an await runs on the pool, a reader or a synchronization
        // context, and never as the delegate of a task. So a thread of the program's own, or a delegate of Task.Run, is not the handler.
        bool mayHaveResumed = Thread.CurrentThread.IsThreadPoolThread || ReadPump.IsReader || SynchronizationContext.Current is not null;
        return mayHaveResumed && Flowing.Value is { } run && run._outbox == outbox && Task.CurrentId is null ? run._id : None;
    }

    /// <summary>
    /// Numbers the code between two awaits. A property's new value replaces an unsent one only within one such stretch, because an async
    /// method that the handler has started looks just like the handler, and the states that it passes through must all be sent.
    /// </summary>
    public static long FindStretch()
    {
        if (_outboxOfThread is not null)
        {
            return _idOfThread;
        }

        // Stretches after an await get negative numbers, so that they never equal a first stretch, which uses its run's positive id.
        if (_stretchOfThread == None)
        {
            _stretchOfThread = Interlocked.Decrement(ref _lastStretch);
        }

        return _stretchOfThread;
    }

    /// <summary>Whether this thread is running a handler of some other connection.</summary>
    public static bool IsOfAnother(Outbox outbox) => _outboxOfThread is { } own && own != outbox;

    public void Dispose() => _outbox = null;

    public readonly ref struct Scope(Outbox? outerOutbox, long outerId)
    {
        public void Dispose()
        {
            _outboxOfThread = outerOutbox;
            _idOfThread = outerId;
        }
    }
}
