namespace DBusGen.Desktop;

/// <summary>Tells each watcher that starts about an icon.</summary>
internal sealed class TrayRegistration(DBusConnection connection, string item) : IDisposable
{
    private const string WatcherName = "org.kde.StatusNotifierWatcher";

    // A watcher may be slow, or take its name before it exports its object. Showing the icon waits this long, and then goes on without it.
    private static readonly TimeSpan LongestFirstTry = TimeSpan.FromSeconds(6);

    private readonly StatusNotifierWatcherProxy _watcher = new(connection, WatcherName, "/StatusNotifierWatcher");
    private readonly TaskCompletionSource _firstTry = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private DBusMergedSubscription<bool>? _news;
    private SynchronizationContext? _context;
    private volatile bool _isRegistered;

    public event Action? Changed;

    public bool IsRegistered => _isRegistered && _news?.Completion.IsCompleted == false;

    public async Task StartAsync(SynchronizationContext? context, CancellationToken cancellationToken)
    {
        _context = context;
        if (Sandbox.Hides(WatcherName))
        {
            connection.ReportUnhandledError("The tray icon cannot be shown.", Sandbox.Explain(WatcherName));
        }

        // The conversions raise the event, so that an exception of its handlers is reported and ends nothing.
        _news = new DBusMergedSubscription<bool>(connection);
        var owners = await connection.WatchOwnerAsync(WatcherName, null, cancellationToken).ConfigureAwait(false);
        _news.Add(owners, owner => SetRegistered(false, isOutcome: owner is null));
        var registrations = await _watcher.WatchStateAsync(RegisterAsync, null, cancellationToken).ConfigureAwait(false);
        _news.Add(registrations, _ => SetRegistered(true, isOutcome: true));
        Task reading = ReadNewsAsync();

        try
        {
            await Task.WhenAny(_firstTry.Task, reading)
                .Unwrap()
                .WaitAsync(LongestFirstTry, connection.TimeProvider, cancellationToken)
                .ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            // The event tells if the watcher takes the icon later.
        }
        finally
        {
            reading.IgnoreIfUnobserved();
        }
    }

    public void Dispose() => _news?.Dispose();

    private async Task ReadNewsAsync()
    {
        await foreach (bool _ in _news!.WithCancellation(default).ConfigureAwait(false))
        {
            // Reading an item converts it, which is all that there is to do.
        }
    }

    /// <summary>A failure is retried for as long as that watcher runs, and goes to the connection's UnhandledError if it lasts.</summary>
    private async Task<bool> RegisterAsync(DBusCallContext call)
    {
        try
        {
            await _watcher.RegisterStatusNotifierItemAsync(item, call).ConfigureAwait(false);
            return true;
        }
        catch (DBusException error) when (!error.MeansNoMember())
        {
            _firstTry.TrySetResult();
            throw;
        }
    }

    /// <param name="isRegistered">The new state, which is returned.</param>
    /// <param name="isOutcome">False if an attempt to register is about to follow.</param>
    private bool SetRegistered(bool isRegistered, bool isOutcome)
    {
        try
        {
            if (_isRegistered != isRegistered)
            {
                _isRegistered = isRegistered;
                RaiseChanged();
            }

            return isRegistered;
        }
        finally
        {
            if (isOutcome)
            {
                _firstTry.TrySetResult();
            }
        }
    }

    private void RaiseChanged()
    {
        if (_context is null)
        {
            Changed?.Invoke();
        }
        else
        {
            _context.Post(_ => Changed?.Invoke(), null);
        }
    }
}
