namespace DBusGen;

internal static class Timers
{
    /// <summary>Creates a stopped timer that does not keep its first caller's async-local values alive.</summary>
    public static Timer Create(TimerCallback callback, object state)
    {
        using (ExecutionContext.SuppressFlow())
        {
            return new Timer(callback, state, Timeout.Infinite, Timeout.Infinite);
        }
    }
}
