namespace DBusGen.Hosting.Tests.Support;

[DBusInterface("org.example.Worker")]
internal interface IWorker
{
    Task<string> EchoAsync(string text);

    Task<string> WaitAsync(CancellationToken cancellationToken = default);

    Task FailAsync();
}

internal sealed class Worker : IWorker
{
    public const string Name = "org.example.Worker";
    public const string Path = "/org/example/Worker";

    public Inbox<CancellationToken> Waiting { get; } = new();

    public TaskCompletionSource<string> Release { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<string> EchoAsync(string text) => Task.FromResult(text);

    public Task<string> WaitAsync(CancellationToken cancellationToken = default)
    {
        Waiting.Add(cancellationToken);
        return Release.Task.WaitAsync(cancellationToken);
    }

    public Task FailAsync() => throw new InvalidOperationException("The disk is full.");
}
