namespace InProcess;

/// <summary>Waits for a number of callbacks.</summary>
internal sealed class Countdown
{
    private TaskCompletionSource _reached = new();
    private int _left;

    public Task ExpectAsync(int count, Action cause)
    {
        _reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Volatile.Write(ref _left, count);
        cause();
        return _reached.Task.WaitAsync(TimeSpan.FromMinutes(2));
    }

    public void Count()
    {
        if (Interlocked.Decrement(ref _left) == 0)
        {
            _reached.SetResult();
        }
    }
}
