namespace DBusGen.Fakes.Objects;

/// <summary>Runs an action under the gate after a time on the connection's clock, unless it is cancelled under the gate first.</summary>
internal sealed class Alarm
{
    private readonly ITimer _timer;
    private bool _isCancelled;

    public Alarm(ObjectTree tree, TimeSpan delay, Action action)
    {
        _timer = tree.Connection.TimeProvider.CreateTimer(Ring, null, delay, Timeout.InfiniteTimeSpan);

        void Ring(object? state)
        {
            lock (tree.Gate)
            {
                if (!_isCancelled)
                {
                    action();
                }
            }
        }
    }

    public void Cancel()
    {
        _isCancelled = true;
        _timer.Dispose();
    }
}
