using System.Diagnostics.Tracing;

namespace DBusGen;

/// <summary>
/// What the runtime decides by itself, for <c>dotnet-trace</c>. The names, numbers and fields are documented, and so never change. Most are
/// written under a lock.
/// </summary>
[EventSource(Name = "DBusGen")]
internal sealed class Decisions : EventSource
{
    private Decisions() { }

    public static Decisions Log { get; } = new();

    [Event(1, Level = EventLevel.Informational)]
    public void Trial(int pendingCalls, int pings) => WriteEvent(1, pendingCalls, pings);

    [Event(2, Level = EventLevel.Informational)]
    public void CallLimit(string reason, int limit) => WriteEvent(2, reason, limit);

    [Event(3, Level = EventLevel.Informational)]
    public void CallsWait(string destination, int pendingCalls) => WriteEvent(3, destination, pendingCalls);

    [Event(4, Level = EventLevel.Informational)]
    public void RuleWidened(string rule, int replacedRules) => WriteEvent(4, rule, replacedRules);

    [Event(5, Level = EventLevel.Informational)]
    public void RuleNarrowed(string rule, int restoredRules) => WriteEvent(5, rule, restoredRules);

    [Event(6, Level = EventLevel.Informational)]
    public void Reload(string destination, string path, string what) => WriteEvent(6, destination, path, what);

    [Event(7, Level = EventLevel.Informational)]
    public void Recheck(string reason) => WriteEvent(7, reason);

    [Event(8, Level = EventLevel.Informational)]
    public void OwnerCheck(string name, string sender) => WriteEvent(8, name, sender);

    [Event(9, Level = EventLevel.Informational)]
    public void Batching(string state) => WriteEvent(9, state);

    [Event(10, Level = EventLevel.Informational)]
    public void Spreading(string state) => WriteEvent(10, state);

    [Event(11, Level = EventLevel.Informational)]
    public void ReaderReplaced(int busyThreads) => WriteEvent(11, busyThreads);

    [Event(12, Level = EventLevel.Informational)]
    public void WorkerAdded(int threads, int waitingWork) => WriteEvent(12, threads, waitingWork);

    [Event(13, Level = EventLevel.Informational)]
    public void Reconnect(int attempt) => WriteEvent(13, attempt);

    [Event(14, Level = EventLevel.Informational)]
    public void ReserveLent(string destination, int calls) => WriteEvent(14, destination, calls);
}
