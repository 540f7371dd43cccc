using System.Diagnostics;

namespace DBusGen;

/// <summary>A lock with a place in <see cref="LockRank"/>'s order, which debug builds assert. A thread may enter it again.</summary>
internal readonly struct RankedLock(LockRank rank)
{
    private readonly Lock _lock = new();

    public bool IsHeldByCurrentThread => _lock.IsHeldByCurrentThread;

    public Scope Enter()
    {
        AssertOrder();
        return new Scope(_lock.EnterScope());
    }

    [Conditional("DEBUG")]
    private void AssertOrder()
    {
        string? violation = HeldLocks.Add(rank, IsHeldByCurrentThread);
        Debug.Assert(violation is null, violation);
    }

    [Conditional("DEBUG")]
    private static void NoteExit() => HeldLocks.RemoveLast();

    public ref struct Scope(Lock.Scope held)
    {
#pragma warning disable IDE0044 // Disposing a read-only field would dispose a copy.
        private Lock.Scope _held = held;
#pragma warning restore IDE0044

        public void Dispose()
        {
            NoteExit();
            _held.Dispose();
        }
    }
}
