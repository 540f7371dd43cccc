namespace DBusGen.Desktop;

/// <summary>Tells each watcher that starts about an icon.</summary>
internal sealed class TrayRegistration(DBusConnection connection, string item) : IDisposable
{
    private const string Watcher = "org.kde.StatusNotifierWatcher";

    // A watcher may take its name before it exports its object. So many retries take some six seconds.
    private const int MaxRetries = 6;

    private readonly TaskCompletionSource _firstTry = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private DBusSubscription? _owners;
    private volatile bool _isRegistered;
    private volatile bool _isDisposed;

    public event Action? Changed;

    public bool IsRegistered => _isRegistered && !_isDisposed && _owners?.Completion.IsCompleted != true;

    public async Task StartAsync(SynchronizationContext? context, CancellationToken cancellationToken)
    {
        DBusSubscriptionOptions options = new() { AwaitCallbacks = true };
        _owners = await connection
            .WatchNameAsync(Watcher, owner => OnOwnerAsync(owner, context), options, cancellationToken)
            .ConfigureAwait(false);
        Task first = await Task.WhenAny(_firstTry.Task, _owners.Completion).WaitAsync(cancellationToken).ConfigureAwait(false);
        await first.ConfigureAwait(false);
    }

    public void Dispose()
    {
        _isDisposed = true;
        _owners?.Dispose();
    }

    // A watcher's refusal goes to the connection's UnhandledError, and the next watcher is still tried.
    private async Task OnOwnerAsync(string? owner, SynchronizationContext? context)
    {
        try
        {
            SetRegistered(false, context);
            SetRegistered(owner is not null && await TryRegisterAsync(owner).ConfigureAwait(false), context);
        }
        finally
        {
            _firstTry.TrySetResult();
        }
    }

    private async Task<bool> TryRegisterAsync(string owner)
    {
        var watcher = new StatusNotifierWatcherProxy(connection, owner, "/StatusNotifierWatcher");
        for (int attempt = 1; !_isDisposed; attempt++)
        {
            try
            {
                await watcher.RegisterStatusNotifierItemAsync(item).ConfigureAwait(false);
                return true;
            }
            catch (DBusException error) when (error.MeansNoService() || error.ErrorName == DBusErrors.Disconnected)
            {
                return false;
            }
            catch (DBusException error) when (error.MeansNoMember() && attempt <= MaxRetries)
            {
                await Task.Delay(Backoff.After(attempt), connection.TimeProvider).ConfigureAwait(false);
            }
        }

        return false;
    }

    private void SetRegistered(bool isRegistered, SynchronizationContext? context)
    {
        if (_isRegistered == isRegistered)
        {
            return;
        }

        _isRegistered = isRegistered;
        if (context is null)
        {
            Changed?.Invoke();
        }
        else
        {
            context.Post(_ => Changed?.Invoke(), null);
        }
    }
}
