namespace DBusGen.TestSupport;

/// <summary>Turns a hang into a failure. No test depends on the length of this limit.</summary>
public static class Guard
{
    public static TimeSpan Limit { get; } = TimeSpan.FromSeconds(60);

    public static Task Guarded(this Task task) => task.WaitAsync(Limit);

    public static Task<T> Guarded<T>(this Task<T> task) => task.WaitAsync(Limit);

    public static Task<T> Guarded<T>(this ValueTask<T> task) => task.AsTask().WaitAsync(Limit);

    /// <summary>Blocks, as user code that a test wants to be stuck does.</summary>
    public static void Block(this Task task)
    {
        if (!task.Wait(Limit))
        {
            throw new TimeoutException("The test never released this thread.");
        }
    }
}
