namespace DBusGen;

/// <summary>Follows state that is not properties, which a function of the program's loads.</summary>
internal sealed class StateFollower : Follower, IStateSource
{
    private readonly Func<DBusCallContext, Task<object>> _load;
    private readonly Mailbox _mailbox;
    private bool _hasStarted;
    private long _loadedAt;
    private long _staleAt;

    public StateFollower(RemoteObject remote, Func<DBusCallContext, Task<object>> load, Mailbox mailbox)
        : base(remote)
    {
        _load = load;
        _mailbox = mailbox;
        SubscribeToOwner();
        mailbox.AfterEnd(() => End(null));
    }

    public override bool NeedsLoad => _hasStarted && !IsLoaded;

    public override string LoadDescription => "Loading the state";

    private bool IsLoaded => _loadedAt > Mirror.ResetAt && _loadedAt > Mirror.RecheckedAt && _loadedAt > _staleAt;

    public Task LoadFirstAsync(DBusCallContext call) => LoadFirstAsync(call, () => IsLoaded);

    public void Start()
    {
        _hasStarted = true;
        Mirror.Loads.Request(this);
    }

    public void Reload()
    {
        _staleAt = Mirror.Tick();
        Mirror.Loads.Request(this);
        Mirror.Loads.OnSignal(this);
    }

    /// <summary>The reloader calls this under the mirror's lock, where no user code may run.</summary>
    public override Task LoadAsync(DBusCallContext call)
    {
        var started = new TaskCompletionSource<Task>();
        Workers.ForUserCode.Run(() => started.SetResult(RunLoadAsync(call)));
        return started.Task.Unwrap();
    }

    public override void OnOwnerChanged(bool hasLeft) => Mirror.Loads.Request(this);

    protected override void OnEnded(Exception? cause) => _mailbox.Complete(cause);

    private async Task RunLoadAsync(DBusCallContext call)
    {
        // The reloader also cancels under that lock, so the program gets a token whose callbacks run elsewhere. It has no timer, so it needs no
        // disposal.
        var cancellation = new CancellationTokenSource();
        using CancellationTokenRegistration link = call.CancellationToken.Register(() =>
            Remote.Connection.Errors.Observe(cancellation.CancelAsync(), "A cancellation callback threw.")
        );
        call.CancellationToken.ThrowIfCancellationRequested();
        long askedAt = Mirror.LockAndTick();
        object state = await _load(call with { CancellationToken = cancellation.Token }).ConfigureAwait(false);
        using (Gate.Enter())
        {
            // A load may take several calls, so one that began before a change of owner may have heard from both.
            if (askedAt > Mirror.ResetAt && askedAt > _loadedAt)
            {
                _loadedAt = askedAt;
                _mailbox.PostInPlaceOfQueued(state);
            }
        }
    }
}
