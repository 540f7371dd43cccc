using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>Something placed in the object tree, until it is disposed.</summary>
internal abstract class Export(ObjectHost host, ObjectPath path, DBusExportOptions? options) : ICallTarget, IDisposable
{
    private readonly Lock _gate = new();

    [SuppressMessage(
        "Usage",
        "CA2213:Disposable fields should be disposed",
        Justification = "It is disposed once its cancellation has run."
    )]
    private CancellationTokenSource? _cancellation;
    private Link? _cancellationLink;
    private int _calls;
    private volatile bool _disposed;

    public ObjectHost Host { get; } = host;

    public ObjectPath Path { get; } = path;

    public Func<DBusAccessRequest, ValueTask<bool>>? Authorize { get; } = options?.Authorize;

    public bool IsDisposed => _disposed;

    public bool HasCallsInFlight => Volatile.Read(ref _calls) > 0;

    public DBusRegistration Open()
    {
        Host.Tree.Add(this);
        try
        {
            Opened();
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

    public CancellationToken GetToken(Link link)
    {
        lock (_gate)
        {
            if (_disposed || link.IsClosed)
            {
                return new CancellationToken(canceled: true);
            }

            if (_cancellationLink != link)
            {
                (_cancellation, _cancellationLink) = (CancellationTokenSource.CreateLinkedTokenSource(link.Closing), link);
            }

            return _cancellation!.Token;
        }
    }

    public void CallStarted() => Interlocked.Increment(ref _calls);

    public void CallFinished() => Interlocked.Decrement(ref _calls);

    public void Dispose()
    {
        lock (_gate)
        {
            if (_disposed)
            {
                return;
            }

            _disposed = true;
        }

        try
        {
            Closing();
        }
        finally
        {
            Host.Tree.Remove(this);
            if (_cancellation is { } cancellation)
            {
                Host.Connection.Errors.Observe(CancelAsync(cancellation), "A cancellation callback threw.");
            }
        }
    }

    protected virtual void Opened() { }

    /// <summary>Runs while the export still holds its place, so that a successor's announcement comes after its own.</summary>
    protected virtual void Closing() { }

    private static async Task CancelAsync(CancellationTokenSource cancellation)
    {
        using (cancellation)
        {
            await cancellation.CancelAsync().ConfigureAwait(false);
        }
    }
}
