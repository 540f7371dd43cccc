namespace DBusGen.Desktop.Tests.Support;

/// <summary>One call that the real portal made to the backend, for a test to look at and answer.</summary>
internal sealed class Dialog(string method, ObjectPath request, string parent, Options options) : IBackendRequest
{
    private readonly TaskCompletionSource<(uint, Options)> _answer = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string Method => method;

    public ObjectPath Request => request;

    public string Parent => parent;

    public Options Options => options;

    public Task<(uint, Options)> Answered => _answer.Task;

    public Task Closed => _closed.Task;

    public void Answer(Options results) => Respond(0, results);

    public void Respond(uint code, Options results) => _answer.SetResult((code, results));

    public void Close()
    {
        _closed.TrySetResult();
        _answer.TrySetResult((2, []));
    }
}

internal sealed class BackendSession(ObjectPath path) : IBackendSession
{
    private readonly TaskCompletionSource _closedByApp = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public event Action? Closed;

    public ObjectPath Path => path;

    public Task ClosedByApp => _closedByApp.Task;

    public void Close() => _closedByApp.TrySetResult();

    public void End() => Closed?.Invoke();
}
