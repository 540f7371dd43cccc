namespace DBusGen;

/// <summary>The ranks of the locks that this thread holds. Only debug builds use it.</summary>
internal static class HeldLocks
{
    [ThreadStatic]
    private static List<LockRank>? _held;

    /// <summary>Notes a lock that is about to be taken. Returns how that breaks the order, or null.</summary>
    public static string? Add(LockRank rank, bool isReentry)
    {
        _held ??= [];
        int conflict = isReentry ? -1 : _held.FindIndex(other => other >= rank);
        string? violation = conflict < 0 ? null : $"The {rank} lock was taken inside the {_held[conflict]} lock.";
        _held.Add(rank);
        return violation;
    }

    public static void RemoveLast() => _held!.RemoveAt(_held.Count - 1);
}
