namespace DBusGen;

/// <summary>
/// Where a stub is exported. While it has an export, it listens to its target's events. The accessors of those events are user code,
/// which may take locks or export, so they run outside this lock: one thread at a time brings the attachment in line with the
/// registrations.
/// </summary>
internal sealed class StubRegistrations(DBusStubBase stub)
{
    // Exporting waits for event accessors running on another thread, so that it misses no event. The wait is bounded, because those
    // accessors may need a lock that the exporting thread holds.
    private static readonly TimeSpan MaxWaitForAccessors = TimeSpan.FromSeconds(1);

    private readonly RankedLock _gate = new(LockRank.StubRegistrations);
    private volatile Registration[] _all = [];
    private bool _isAttached;
    private int _workingThread;
    private TaskCompletionSource? _workDone;

    public Registration[] All => _all;

    public void Add(Registration registration)
    {
        DBusConnection connection = registration.Export.Host.Connection;
        if (!connection.IsBus)
        {
            Pacing.AddPeer(stub.Target, connection);
        }

        using (_gate.Enter())
        {
            _all = [.. _all, registration];
        }

        Reconcile()?.Wait(MaxWaitForAccessors);
    }

    public void Remove(Registration registration)
    {
        using (_gate.Enter())
        {
            if (Array.IndexOf(_all, registration) < 0)
            {
                return;
            }

            _all = Array.FindAll(_all, other => other != registration);
        }

        DBusConnection connection = registration.Export.Host.Connection;
        if (!connection.IsBus)
        {
            Pacing.RemovePeer(stub.Target, connection);
        }

        Reconcile();
    }

    /// <summary>
    /// Attaches or detaches as needed. If another thread is already doing so, this returns a task for that thread's work.
    /// </summary>
    private Task? Reconcile()
    {
        using (_gate.Enter())
        {
            if (_workingThread != 0)
            {
                return _workingThread == Environment.CurrentManagedThreadId
                    ? null
                    : (_workDone ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }

            _workingThread = Environment.CurrentManagedThreadId;
        }

        try
        {
            while (TryBeginChange(out bool attaches))
            {
                if (attaches)
                {
                    stub.Attach();
                }
                else
                {
                    stub.Detach();
                }
            }
        }
        catch
        {
            using (_gate.Enter())
            {
                EndWork();
            }

            throw;
        }

        return null;
    }

    private bool TryBeginChange(out bool attaches)
    {
        using (_gate.Enter())
        {
            attaches = _all.Length > 0;
            if (attaches == _isAttached)
            {
                EndWork();
                return false;
            }

            _isAttached = attaches;
            return true;
        }
    }

    private void EndWork()
    {
        _workingThread = 0;
        _workDone?.SetResult();
        _workDone = null;
    }
}
