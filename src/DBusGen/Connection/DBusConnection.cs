namespace DBusGen;

/// <summary>A connection to a bus or a peer. Every member is safe on any thread, callbacks included.</summary>
/// <example>
/// <code>
/// await using var bus = await DBusConnection.ConnectSessionAsync();
/// var player = new PlayerProxy(bus, "org.example.Player", "/org/example/Player");
/// await player.SeekAsync(5);
/// </code>
/// </example>
public sealed partial class DBusConnection : IDisposable, IAsyncDisposable
{
    // How long disposal waits for a peer to take what is queued. Either clock ends that wait: a test does not turn its own while it cleans
    // up.
    private static readonly TimeSpan FlushLimit = TimeSpan.FromSeconds(5);

    // How long a running handler gets to answer, and a TCP peer to confirm the end, so that closing does not reset unsent bytes away.
    private static readonly TimeSpan CloseLimit = TimeSpan.FromSeconds(1);

    private readonly RankedLock _gate = new(LockRank.Connection);
    private readonly CancellationTokenSource _disposing = new();
    private readonly TaskCompletionSource<DBusException?> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lane _stateLane = new();
    private Reconnector? _reconnector;
    private volatile Link _link;
    private volatile DBusConnectionState _state;

    private DBusConnection(Handshake handshake, DBusConnectionOptions options)
    {
        Context = new ConnectionContext(this, options);
        Intake = new CallIntake(Context);
        Names = new OwnedNames(Context.Errors, RaiseNameChange);
        Subscriptions = new SubscriptionRegistry(Context, Names, () => Link);
        _link = CreateLink(handshake);
    }

    /// <summary>
    /// Reports what has no caller to be thrown to: a handler or callback that threw, an invalid signal, a full queue.
    /// With no handler attached, reports go to standard error.
    /// </summary>
    public event EventHandler<DBusErrorEventArgs>? UnhandledError
    {
        add => Errors.Reported += value;
        remove => Errors.Reported -= value;
    }

    /// <summary>Raised, in order, for each change of <see cref="State"/>.</summary>
    public event EventHandler<DBusConnectionState>? StateChanged;

    /// <summary>Where the connection stands.</summary>
    public DBusConnectionState State => _state;

    /// <summary>
    /// Completes when the connection has closed for good, with the cause, or with null if it was disposed. It never faults.
    /// </summary>
    public Task<DBusException?> Closed => _closed.Task;

    /// <summary>Why the connection was last lost, or why the last attempt to reconnect failed.</summary>
    public DBusException? LastFailure { get; internal set; }

    /// <summary>Our name on the bus, such as <c>:1.42</c>, which changes on reconnecting; null peer-to-peer.</summary>
    public string? UniqueName => _link.UniqueName;

    /// <summary>The guid that the server gave during authentication.</summary>
    public string ServerGuid => _link.ServerGuid;

    /// <summary>Whether file descriptors can be sent and received.</summary>
    public bool CanPassHandles => _link.PassesHandles;

    /// <summary>Who is at the other end of the socket, if known. On a bus, that is the bus itself.</summary>
    public DBusCredentials? PeerCredentials => _link.Credentials.Peer;

    /// <summary>The clock from its options, for the timeouts and retries of a library that builds on it.</summary>
    public TimeProvider TimeProvider => Options.TimeProvider;

    internal ConnectionContext Context { get; }

    internal DBusConnectionOptions Options => Context.Options;

    internal ErrorReporter Errors => Context.Errors;

    internal CallIntake Intake { get; }

    internal SubscriptionRegistry Subscriptions { get; }

    internal OwnedNames Names { get; }

    internal bool IsBus => Context.IsBus;

    internal bool IsDisposed => Context.IsDisposed;

    /// <summary>
    /// How long the connection has had no incoming call to answer, to within a few milliseconds. It is zero while one is in flight. Signals
    /// and outgoing calls do not count.
    /// </summary>
    public TimeSpan IdleTime => Intake.IdleTime;

    /// <summary>Raises <see cref="UnhandledError"/>, for a library on this connection that has no caller to throw to.</summary>
    /// <param name="description">A sentence that says what failed.</param>
    /// <param name="error">The cause.</param>
    public void ReportUnhandledError(string description, Exception error)
    {
        ArgumentNullException.ThrowIfNull(description);
        ArgumentNullException.ThrowIfNull(error);
        Errors.Report(description, error);
    }

    /// <summary>The current link, which may be closed.</summary>
    internal Link Link => _link;

    /// <summary>
    /// Answers new incoming calls with an error from now on, and waits until the earlier ones have finished and their replies are sent.
    /// Call it before disposing a service, but not from a handler, which would wait for itself.
    /// </summary>
    public async Task DrainAsync(CancellationToken cancellationToken = default)
    {
        await Intake.DrainAsync().WaitAsync(cancellationToken).ConfigureAwait(false);
        if (!_link.IsClosed)
        {
            await FlushAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Sends what is queued, waiting up to 5 seconds, then closes. Pending calls fail, and subscriptions and exports end.
    /// </summary>
    public void Dispose()
    {
        if (BeginDispose() is { } link)
        {
            ReadPump.PrepareToBlock();
            Task.WaitAll(Intake.ListRunningHandlers(exceptHere: true), CloseLimit);
            bool flushed = FlushLastMessages(link);
            if (flushed && link.BeginGracefulClose() && !ReadPump.IsInlineReader)
            {
                link.Closed.Wait(CloseLimit);
            }

            EndDispose(link, flushed);
        }
        else if (!Closed.IsCompleted)
        {
            // Another disposal is under way, but this caller may end the process next. It waits neither for that disposal nor for
            // handlers, since they may be waiting for this thread.
            ReadPump.PrepareToBlock();
            FlushLastMessages(_link);
        }
    }

    /// <inheritdoc cref="Dispose"/>
    public async ValueTask DisposeAsync()
    {
        if (BeginDispose() is { } link)
        {
            // A "Quit" method typically brings on disposal before it has returned, and its caller is owed the reply.
            Task[] handlers = Intake.ListRunningHandlers(exceptHere: false);
            await Task.WhenAll(handlers).WaitAsync(CloseLimit).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            using CancellationTokenSource limitByClock = LimitFlushByTestClock();
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(limitByClock.Token);
            Task flush = link.FlushAsync(limit.Token);
            if (!flush.IsCompleted)
            {
                limit.CancelAfter(FlushLimit);
            }

            await flush.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (flush.IsCompletedSuccessfully && link.BeginGracefulClose())
            {
                await link.Closed.WaitAsync(CloseLimit).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            // A flush that failed because the link was lost counts as done, so that the loss is not also reported as discarded messages.
            EndDispose(link, flush.IsCompletedSuccessfully || (flush.IsFaulted && link.Sender.Failure is not null));
        }

        await Closed.ConfigureAwait(false);
    }

    internal void ThrowIfDisposed() => Context.ThrowIfDisposed();

    internal Link CreateLink(Handshake handshake) => new(handshake, Context, Intake, Subscriptions, Names, OnLinkLost);

    /// <summary>The real time is only timed if there is a wait, since a process's first timer costs a tenth of a short program's run.</summary>
    private CancellationTokenSource LimitFlushByTestClock() => Context.Clock.IsReal ? new() : new(FlushLimit, TimeProvider);

    private void OnLinkLost(Link link, Exception cause)
    {
        bool reconnect;
        using (_gate.Enter())
        {
            if (link != _link || IsDisposed)
            {
                return;
            }

            LastFailure = Disconnection.From(cause);
            reconnect = _reconnector is not null && link.Monitor is null;
            if (reconnect && _state == DBusConnectionState.Connected)
            {
                // The first wait begins before the state shows, so a test that sees the state can turn its clock.
                _ = _reconnector!.RunAsync(link, _disposing.Token);
                SetState(DBusConnectionState.Reconnecting);
            }
        }

        Names.OnLinkLost();
        if (reconnect)
        {
            Subscriptions.OnLinkLost();
        }
        else
        {
            Close(link, LastFailure);
        }
    }

    internal bool TryAdopt(Link link)
    {
        using (_gate.Enter())
        {
            if (IsDisposed)
            {
                return false;
            }

            _link = link;
            return true;
        }
    }

    internal bool TryMarkRestored(Link link)
    {
        using (_gate.Enter())
        {
            return !link.IsClosed && !IsDisposed && SetState(DBusConnectionState.Connected);
        }
    }

    /// <summary>Calls each handler of an event, so that one that throws harms no other.</summary>
    internal void Raise<T>(EventHandler<T>? handlers, T value)
    {
        foreach (EventHandler<T> handler in Delegate.EnumerateInvocationList(handlers))
        {
            try
            {
                handler(this, value);
            }
            catch (Exception error)
            {
                Errors.Report("An event handler threw.", error);
            }
        }
    }

    private Link? BeginDispose()
    {
        using (_gate.Enter())
        {
            if (IsDisposed)
            {
                return null;
            }

            Context.IsDisposed = true;
        }

        _ = _disposing.CancelAsync();
        Intake.Dispatcher?.Close();
        return _link;
    }

    private bool FlushLastMessages(Link link)
    {
        using CancellationTokenSource limit = LimitFlushByTestClock();
        return link.TryFlush(FlushLimit, limit.Token);
    }

    private void EndDispose(Link link, bool flushed)
    {
        if (!flushed)
        {
            Errors.Report(
                "Queued messages were discarded on disposal.",
                new TimeoutException(
                    "The other end did not read them in time, or they were calls that still waited for one of the bus's slots."
                )
            );
        }

        link.Lose(new ObjectDisposedException(nameof(DBusConnection)));
        Close(link, null);
    }

    private void Close(Link link, DBusException? cause)
    {
        using (_gate.Enter())
        {
            SetState(DBusConnectionState.Closed);
        }

        Subscriptions.Close(cause);
        link.Monitor?.Complete(cause);
        if (cause is not null && Intake.Dispatcher is { } dispatcher)
        {
            // Close the exports only after the queued calls have started, since a peer may send a last call and then disconnect.
            Intake.RunAfterWaitingCalls(dispatcher.Close);
        }

        _closed.TrySetResult(cause);
    }

    private bool SetState(DBusConnectionState state)
    {
        if (_state == state || _state == DBusConnectionState.Closed)
        {
            return false;
        }

        _state = state;
        if (StateChanged is not null)
        {
            _stateLane.Enqueue(() => Raise(StateChanged, state));
        }

        return true;
    }
}
