using System.Collections.Concurrent;

namespace DBusGen.Interop.Tests.Histories;

/// <summary>The faults that a history has shown so far. Any thread may add one.</summary>
internal sealed class Findings
{
    private readonly ConcurrentQueue<string> _faults = new();

    public void Add(string fault) => _faults.Enqueue(fault);

    public void AssertNone() => Assert.True(_faults.IsEmpty, string.Join('\n', _faults.Take(5)));
}
