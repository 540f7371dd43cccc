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
    private OrderedSet<Registration> _all;

    /// <summary>Both are null after a change, until they are next wanted. They are read without the lock.</summary>
    private volatile Registration[]? _snapshot;
    private volatile DBusConnection[]? _connections;
    private bool _isAttached;
    private int _workingThread;
    private TaskCompletionSource? _workDone;

    public Registration[] All => _snapshot ?? TakeSnapshot();

    /// <summary>The connections that the stub is exported on, each once.</summary>
    public DBusConnection[] Connections => _connections ?? FindConnections();

    public void Add(Registration registration)
    {
        DBusConnection connection = registration.Export.Host.Connection;
        if (!connection.IsBus)
        {
            Pacing.AddPeer(stub.Target, connection);
        }

        using (_gate.Enter())
        {
            _all.Add(registration);
            _snapshot = null;
            _connections = null;
        }

        Reconcile()?.Wait(MaxWaitForAccessors);
    }

    public void Remove(Registration registration)
    {
        using (_gate.Enter())
        {
            if (!_all.Remove(registration))
            {
                return;
            }

            _snapshot = null;
            _connections = null;
        }

        DBusConnection connection = registration.Export.Host.Connection;
        if (!connection.IsBus)
        {
            Pacing.RemovePeer(stub.Target, connection);
        }

        Reconcile();
    }

    private Registration[] TakeSnapshot()
    {
        using (_gate.Enter())
        {
            return _snapshot = _all.Items;
        }
    }

    private DBusConnection[] FindConnections()
    {
        using (_gate.Enter())
        {
            HashSet<DBusConnection> distinct =
            [
                .. Array.ConvertAll(_all.Items, static registration => registration.Export.Host.Connection),
            ];
            return _connections = [.. distinct];
        }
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
            attaches = _all.Count > 0;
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
