using System.Runtime.InteropServices;

namespace DBusGen.Soak;

[DBusInterface(Counter.Name)]
internal interface ICounter
{
    event Action<int> Stepped;

    int Value { get; set; }

    ValueTask<int> StepAsync(int expected);

    ValueTask<int> StepLaterAsync(int expected, string ballast);

    ValueTask<int> StepWithFileAsync(int expected, SafeHandle file);

    ValueTask<int> PeekAsync();
}

/// <summary>Counts its calls, and fails one that arrives out of turn.</summary>
internal sealed class Counter : ICounter
{
    public const string Name = "org.example.Counter";

    public event Action<int>? Stepped;

    public int Value { get; set; }

    public ValueTask<int> StepAsync(int expected)
    {
        Assert.Equal(expected, Value++);
        Stepped?.Invoke(expected);
        return new(expected);
    }

    public async ValueTask<int> StepLaterAsync(int expected, string ballast)
    {
        int step = await StepAsync(expected);
        await Task.Yield();
        return step;
    }

    public ValueTask<int> StepWithFileAsync(int expected, SafeHandle file)
    {
        file.Dispose();
        return StepAsync(expected);
    }

    public ValueTask<int> PeekAsync() => new(Value);

    public void Raise(int step) => Stepped?.Invoke(step);
}
