using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// Something placed in the object tree, until it is disposed. It appears and goes under the outbox's lock, together with the signals that
/// say so.
/// </summary>
internal abstract class Export(ObjectHost host, ObjectPath path, DBusExportOptions? options) : ICallTarget, IDisposable
{
    [SuppressMessage(
        "Usage",
        "CA2213:Disposable fields should be disposed",
        Justification = "It has no timer, and handlers use its token after the export is gone."
    )]
    private CancellationTokenSource? _cancellation;
    private CancellationTokenRegistration _linkClosing;
    private ICallOrigin? _cancellationLink;
    private volatile bool _isOpen;
    private volatile bool _disposed;

    public ObjectHost Host { get; } = host;

    public ObjectPath Path { get; } = path;

    public Func<DBusAccessRequest, ValueTask<bool>>? Authorize { get; } = options?.Authorize;

    /// <summary>Where its user code runs: in the connection's call lane, or on its synchronization context.</summary>
    public Lane Lane { get; } = host.LaneFor(options?.SynchronizationContext);

    public bool HasContext { get; } = options?.SynchronizationContext is not null;

    /// <summary>Whether a call goes straight to its handler, with no hook to ask and no context to move to.</summary>
    public bool AdmitsAtOnce => Authorize is null && !HasContext;

    /// <summary>Whether calls find it. Before that it only holds its place.</summary>
    public bool IsOpen => _isOpen;

    public bool IsDisposed => _disposed;

    public DBusRegistration Open()
    {
        Host.Tree.Add(this);
        try
        {
            // Exporting on a closed connection is no error, since a peer can leave at any moment. The export just ends at once.
            if (Host.IsClosed)
            {
                Dispose();
            }
            else
            {
                Opening();
            }

            return new DBusRegistration(Dispose);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Says what this export and another at the same path cannot both provide, if anything.</summary>
    public abstract string? FindConflict(Export other);

    public CancellationToken GetToken(ICallOrigin link)
    {
        using (Host.TokenGate.Enter())
        {
            if (_disposed || link.IsClosed)
            {
                return new CancellationToken(canceled: true);
            }

            if (_cancellationLink != link)
            {
                _cancellation = new CancellationTokenSource();
                _linkClosing = link.Closing.UnsafeRegister(static source => ((CancellationTokenSource)source!).Cancel(), _cancellation);
                _cancellationLink = link;
            }

            return _cancellation!.Token;
        }
    }

    public Lane? FindLaneWithChanges() => HasContext && Host.Outbox.Forwarded.HasAny ? Lane : null;

    public void Dispose()
    {
        using (Host.Outbox.Gate.Enter())
        {
            if (_disposed)
            {
                return;
            }

            // The changes made so far still go out, and none after them. Forcing them into a full queue would have no bound.
            if (!Host.Outbox.TryFlush())
            {
                DiscardChanges();
            }

            bool wasOpen = _isOpen;
            _isOpen = false;
            _disposed = true;
            try
            {
                if (wasOpen)
                {
                    AnnounceClosing();
                }
            }
            finally
            {
                Host.Tree.Remove(this);
            }
        }

        using (Host.TokenGate.Enter())
        {
            if (_cancellation is { } cancellation)
            {
                _linkClosing.Unregister();
                Host.Connection.Errors.Observe(cancellation.CancelAsync(), "A cancellation callback threw.");
            }
        }

        Closed();
    }

    /// <summary>Gets ready, which may run user code, and then calls <see cref="Publish"/>.</summary>
    protected virtual void Opening()
    {
        using (Host.Outbox.Gate.Enter())
        {
            Publish();
        }
    }

    /// <summary>Lets calls find the export, unless its connection has closed meanwhile. Hold the outbox's lock.</summary>
    protected void Publish()
    {
        if (!_disposed)
        {
            _isOpen = true;
            Host.Tree.Refresh(this);
        }
    }

    /// <summary>Runs under the outbox's lock.</summary>
    protected virtual void DiscardChanges() { }

    /// <summary>Runs under the outbox's lock, while the export still holds its place.</summary>
    protected virtual void AnnounceClosing() { }

    /// <summary>Runs under no lock, and so may run user code.</summary>
    protected virtual void Closed() { }
}
