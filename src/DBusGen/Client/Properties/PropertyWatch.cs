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

    /// <summary>The latest value that was posted or learnt of. It holds nothing before the first.</summary>
    private Variant _last;
    private bool _hasPosted;
    private bool _owesValue;

    private PropertyWatch(RemoteObject remote, PropertyDescriptor property, Mailbox mailbox, bool skipsUnchanged)
        : base(remote, property.Interface)
    {
        _property = property;
        _mailbox = mailbox;
        _skipsUnchanged = skipsUnchanged;
        mailbox.OnEnd = () => End(null);
        Subscribe();
    }

    public override bool NeedsLoad => _owesValue;

    public override string LoadDescription => $"Reading the property {_property.Name}";

    public static Variant ValueOf(object item) => ((QueuedValue)item).Content;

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
        lock (remote.Connection.Subscriptions.Gate)
        {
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

    public override async Task LoadAsync(DBusCallContext call)
    {
        long askedAt = TickUnderLock();
        if (await PropertyCalls.TryLoadAsync(Remote, _property, State, askedAt, call).ConfigureAwait(false))
        {
            return;
        }

        // The service will announce the property when it appears.
        lock (Gate)
        {
            if (State.IsUnchangedSince(_property.Name, askedAt))
            {
                _owesValue = false;
            }
        }
    }

    public override void OnValue(in ReceivedProperty property, ValueNews news, bool isCurrent)
    {
        if (property.Name != _property.Name)
        {
            return;
        }

        bool isKnown = _last.Type != DBusType.Invalid;
        bool isDue = news == ValueNews.Changed || _owesValue;
        bool posts = isDue && !_skipsUnchanged;
        if (!posts)
        {
            posts = isKnown ? _last != property.Value : isDue;
        }

        _last = property.Value;
        _owesValue &= !isCurrent;
        if (posts)
        {
            _hasPosted = true;
            _mailbox.Post(new QueuedValue(property.Value, property.Size));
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
        _owesValue = !isGone && !State.TryGetCurrent(_property.Name, out _);
        Mirror.Loads.Request(this);
    }

    protected override void OnEnded(Exception? cause)
    {
        base.OnEnded(cause);
        _mailbox.Complete(cause);
    }

    /// <summary>Always asks the service, which may have changed the value without saying so.</summary>
    private async Task PostCurrentValueAsync(CancellationToken cancellationToken)
    {
        lock (Gate)
        {
            if (!_hasPosted)
            {
                _last = default;
                _owesValue = true;
            }
        }

        await LoadFirstAsync(cancellationToken, () => _hasPosted || !_owesValue).ConfigureAwait(false);
        lock (Gate)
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

    private sealed class QueuedValue(Variant content, int weight) : IQueued
    {
        public Variant Content { get; } = content;

        public int Weight { get; } = weight;

        public void Retain() { }

        public void Release() { }
    }
}
