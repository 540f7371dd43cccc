namespace DBusGen.Simulation;

/// <summary>One stream of a service package, read in the background. Its items are reduced to numbers.</summary>
/// <param name="name">For messages.</param>
/// <param name="open">Begins the stream.</param>
/// <param name="expected">What its last item should be.</param>
internal sealed class PackageWatch(string name, Func<CancellationToken, IAsyncEnumerable<int>> open, Func<int> expected) : IDisposable
{
    private const int NothingYet = -1;

    private readonly CancellationTokenSource _disposal = new();
    private volatile int _last = NothingYet;

    /// <summary>It gives events and not state, so what happened during a fault may be lost.</summary>
    public bool GivesEvents { get; init; }

    /// <summary>It is documented to end when its service leaves, and a program then opens it again.</summary>
    public bool EndsWithService { get; init; }

    public Task Reading { get; private set; } = Task.CompletedTask;

    public void Open()
    {
        _last = NothingYet;
        Reading = ReadAsync();
    }

    public string? FindEnd() => Reading.IsCompleted ? $"The {name} has ended: {Reading.Exception?.InnerException}" : null;

    public string? FindUntruth() => _last == expected() ? null : FindEnd() ?? $"The {name} has {_last}, and not {expected()}.";

    public void Dispose()
    {
        _disposal.Cancel();
        _disposal.Dispose();
    }

    private async Task ReadAsync()
    {
        await foreach (int item in open(_disposal.Token))
        {
            _last = item;
        }
    }
}
