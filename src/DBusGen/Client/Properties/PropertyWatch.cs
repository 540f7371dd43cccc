using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// Posts each new value of a property, and has it fetched when the service only says that it changed, or has been replaced.
/// </summary>
internal sealed class PropertyWatch : InterfaceFollower
{
    private readonly PropertyDescriptor _property;
    private readonly Mailbox _mailbox;
    private readonly bool _skipsUnchanged;

    /// <summary>The value with which the next is compared. It is null before the first, and in place of a descriptor.</summary>
    private PropertyValue? _last;
    private bool _hasPosted;

    /// <summary>The watcher is to get a value that no signal will bring: the first, an invalidated one, or a new owner's.</summary>
    private bool _owesValue;

    /// <summary>The object has gone, so the next value is its successor's, whoever asked for it.</summary>
    private bool _awaitsSuccessor;

    /// <summary>The last time at which the watch knew that it had missed nothing.</summary>
    private long _sureAt;

    private PropertyWatch(RemoteObject remote, PropertyDescriptor property, Mailbox mailbox, bool skipsUnchanged)
        : base(remote, property.Interface)
    {
        _property = property;
        _mailbox = mailbox;
        _skipsUnchanged = skipsUnchanged;
        _sureAt = Mirror.Tick();
        Subscribe();
        mailbox.AfterEnd(() => End(null));
    }

    public override bool NeedsLoad => _owesValue || MayHaveMissed;

    public override string LoadDescription => $"Reading the property {_property.Name}";

    private bool MayHaveMissed => _sureAt < Mirror.RecheckedAt;

    public static PropertyValue ValueOf(object item) => ((QueuedValue)item).Content;

    /// <summary>Starts a watch that posts to the subscription's mailbox. If that fails, nothing is left behind.</summary>
    public static async Task<T> StartAsync<T>(
        T subscription,
        RemoteObject remote,
        PropertyDescriptor property,
        Mailbox mailbox,
        DBusSubscriptionOptions? options,
        CancellationToken cancellationToken
    )
        where T : IDisposable
    {
        remote.Connection.ThrowIfDisposed();
        cancellationToken.ThrowIfCancellationRequested();
        options ??= DBusSubscriptionOptions.Default;
        PropertyWatch watch;
        using (remote.Connection.Subscriptions.Gate.Enter())
        {
            remote.Connection.Subscriptions.EndWithOwnerIfAsked(mailbox, remote.Destination);
            watch = new PropertyWatch(remote, property, mailbox, options.SkipUnchangedValues);
        }

        try
        {
            await watch.Subscribed.WaitAsync(cancellationToken).ConfigureAwait(false);
            if (options.StartWithCurrentValue)
            {
                await watch.PostCurrentValueAsync(cancellationToken).ConfigureAwait(false);
            }
            else if (options.SkipUnchangedValues)
            {
                await watch.LearnCurrentValueAsync(cancellationToken).ConfigureAwait(false);
            }

            return subscription;
        }
        catch
        {
            subscription.Dispose();
            throw;
        }
    }

    public override Task LoadAsync(DBusCallContext call) => PropertyCalls.LoadAsync(Remote, _property, State, call);

    public override bool Delivers(string property) => property == _property.Name;

    public override void OnValue(in ReceivedProperty property, ValueNews news, bool isCurrent)
    {
        if (property.Name != _property.Name)
        {
            return;
        }

        // A value that somebody else asked for is not passed on, unless this watch is waiting for one.
        bool isDue = news == ValueNews.Changed || _owesValue || _awaitsSuccessor;
        bool posts = IsNews(property.Value, isDue, mayDiffer: news == ValueNews.Repeated || MayHaveMissed);
        if (posts || _last is null)
        {
            _last = property.Value.HasHandles ? null : property.Value;
        }

        if (isCurrent)
        {
            _owesValue = false;
            _awaitsSuccessor = false;
            _sureAt = State.TryGetSince(_property.Name, Mirror.RecheckedAt, out _) ? Mirror.Tick() : _sureAt;
        }

        if (posts && property.Value.Suits(_property))
        {
            _hasPosted = true;
            _mailbox.Post(new QueuedValue(property.Value));
        }
    }

    public override void OnInvalidated(string name)
    {
        if (name == _property.Name)
        {
            _owesValue = true;
            Mirror.Loads.Request(this);
        }
    }

    public override void OnReset(bool isGone)
    {
        _sureAt = Mirror.Tick();
        _awaitsSuccessor = isGone;
        _owesValue = !isGone && !State.TryGetCurrent(_property.Name, out _);
        Mirror.Loads.Request(this);
    }

    protected override void OnEnded(Exception? cause)
    {
        base.OnEnded(cause);
        _mailbox.Complete(cause);
    }

    /// <param name="value">A value that has arrived.</param>
    /// <param name="isDue">The service announced it, or the watch was waiting for one.</param>
    /// <param name="mayDiffer">The watch may have missed the change that led to it.</param>
    private bool IsNews(PropertyValue value, bool isDue, bool mayDiffer) =>
        (isDue && !_skipsUnchanged) || ((isDue || mayDiffer) && _last?.IsSameAs(value) != true);

    /// <summary>Always asks the service, which may have changed the value without saying so.</summary>
    private async Task PostCurrentValueAsync(CancellationToken cancellationToken)
    {
        using (Gate.Enter())
        {
            if (!_hasPosted)
            {
                _last = default;
                _owesValue = true;
            }
        }

        await LoadFirstAsync(cancellationToken, () => _hasPosted || !_owesValue).ConfigureAwait(false);
        using (Gate.Enter())
        {
            Mirror.Loads.Request(this);
        }
    }

    /// <summary>Finds the value with which the first announcement is compared. Without one, that announcement counts as a change.</summary>
    private async Task LearnCurrentValueAsync(CancellationToken cancellationToken)
    {
        await LoadAsync(RemoteObject.Background with { CancellationToken = cancellationToken })
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellationToken.ThrowIfCancellationRequested();
    }

    private sealed class QueuedValue(PropertyValue content) : IQueued
    {
        public PropertyValue Content { get; } = content;

        public int Weight => Content.Weight;

        public void Retain() { }

        public void Release() { }
    }
}
