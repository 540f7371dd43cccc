using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>A subscriber's bounded queue. It retains the items that are <see cref="IQueued"/>.</summary>
internal abstract class Mailbox(ConnectionContext context, string subject, DBusSubscriptionOptions? options)
{
    // A queue that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 1024;

    private readonly Queue<Entry> _items = new();
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _weight;
    private long _dropped;
    private bool _overflowing;
    private bool _holding;
    private bool _ended;
    private Exception? _cause;
    private Action? _afterEnd;
    private int _extraCapacity;
    private DBusEndReason _endReason;
    private Forwarding? _forwarding;

    public DBusSubscriptionOptions Options { get; } = options ?? DBusSubscriptionOptions.Default;

    public ConnectionContext Context => context;

    /// <summary>Tells which of two mailboxes subscribed first.</summary>
    public long CreatedAt { get; } = context.NextPosition();

    public DBusEndReason? EndReason => Completion.IsCompleted ? _endReason : null;

    public long Dropped => Volatile.Read(ref _dropped);

    public Task Completion => _completion.Task;

    protected RankedLock Gate { get; } = new(LockRank.Mailbox);

    protected bool HasEnded => _ended && _items.Count == 0;

    protected bool HasItems => _items.Count > 0;

    private long Capacity => (long)Options.Capacity + _extraCapacity;

    public static void Release(object item) => (item as IQueued)?.Release();

    /// <summary>Runs an action once, outside the lock, when no more items are wanted. That may be now.</summary>
    public void AfterEnd(Action action)
    {
        using (Gate.Enter())
        {
            if (!_ended)
            {
                _afterEnd += action;
                return;
            }
        }

        action();
    }

    /// <summary>
    /// Allows this many items beyond the capacity, for a message that brings them all at once, however quick the subscriber. Hold the
    /// subscription registry's lock.
    /// </summary>
    public void MakeRoomFor(int items)
    {
        AddRoom(Math.Max(0, items - _extraCapacity));
    }

    public void Post(object item)
    {
        if (TryQueue(item))
        {
            return;
        }

        if (_forwarding is var (target, wrap))
        {
            target.Post(wrap(item));
            return;
        }

        DBusException overflow = Overflow();
        Report("ended, because its queue was full", overflow);
        Complete(overflow);
    }

    /// <summary>Posts an item that makes those before it needless.</summary>
    public void PostInPlaceOfQueued(object item)
    {
        using (Gate.Enter())
        {
            while (!_ended && _items.Count > 0)
            {
                Release(Remove());
            }
        }

        Post(item);
    }

    /// <summary>
    /// Gives all items, queued and to come, to a stream's mailbox. Each then ends with the other. Hold the subscription registry's lock, under
    /// which items are posted.
    /// </summary>
    public void ForwardTo(Mailbox target, Func<object, object> wrap)
    {
        List<Entry> queued = [];
        using (Gate.Enter())
        {
            _forwarding = new Forwarding(target, wrap);
            while (_items.TryDequeue(out Entry entry))
            {
                queued.Add(entry with { Item = wrap(entry.Item) });
            }

            _weight = 0;
            SetHolding(false);
            if (_ended)
            {
                Finish();
            }
        }

        target.AddRoom(_extraCapacity);
        target.Absorb(queued);
        AfterEnd(() => target.Complete(_cause));
        target.AfterEnd(() => Cancel());
    }

    /// <summary>Takes no more items, but still delivers the queued ones.</summary>
    public virtual void Complete(Exception? cause) => End(cause, discard: false);

    /// <summary>Ends at once, discarding what is queued.</summary>
    public void Cancel(Exception? cause = null) => End(cause, discard: true);

    public void Report(string what, Exception error) => context.Errors.Report($"The subscription to {subject} {what}.", error);

    /// <summary>Called under the lock, once for each item added and once at the end.</summary>
    protected abstract void Signal();

    protected bool TryTake([NotNullWhen(true)] out object? item)
    {
        using (Gate.Enter())
        {
            item = _items.Count > 0 ? Remove() : null;
            SetHolding(_holding && IsFilled(2));
            if (_items.Count == 0)
            {
                _overflowing = false;
                if (_items.Capacity > KeptCapacity)
                {
                    _items.TrimExcess();
                }
            }

            if (item is null && _ended)
            {
                Finish();
            }

            return item is not null;
        }
    }

    private static int WeightOf(object item) => (item as IQueued)?.Weight ?? 0;

    /// <summary>Returns false if the item is to be forwarded, or if the queue is full and that is to end the subscription.</summary>
    private bool TryQueue(object item)
    {
        using (Gate.Enter())
        {
            if (_ended)
            {
                return true;
            }

            if (_forwarding is not null)
            {
                return false;
            }

            bool overBytes = _weight >= context.Options.MaxQueuedBytes;
            bool full = overBytes || _items.Count >= Capacity;
            if (!full || (Options.Overflow == DBusOverflow.Wait && !overBytes))
            {
                Add(item);
                SetHolding(_holding || (Options.Overflow == DBusOverflow.Wait && IsFilled(1)));
                Signal();
                return true;
            }

            if (Options.Overflow is DBusOverflow.DropOldest or DBusOverflow.DropNewest)
            {
                Drop(item);
                return true;
            }

            _dropped++;
            return false;
        }
    }

    private void AddRoom(int items)
    {
        using (Gate.Enter())
        {
            _extraCapacity += items;
        }

        _forwarding?.Target.AddRoom(items);
    }

    /// <summary>Sorts another mailbox's items, which are retained already, in among this one's.</summary>
    private void Absorb(List<Entry> entries)
    {
        if (_forwarding is var (target, wrap))
        {
            target.Absorb(entries.ConvertAll(entry => entry with { Item = wrap(entry.Item) }));
            return;
        }

        using (Gate.Enter())
        {
            if (Completion.IsCompleted)
            {
                entries.ForEach(static entry => Release(entry.Item));
                return;
            }

            entries.ForEach(entry => _weight += WeightOf(entry.Item));
            entries.AddRange(_items);
            entries.Sort(static (first, second) => first.Position.CompareTo(second.Position));
            _items.Clear();
            entries.ForEach(_items.Enqueue);
            Signal();
        }
    }

    /// <summary>
    /// Whether the queue has reached 1/<paramref name="divisor"/> of the level at which reading pauses. For bytes that level is half the
    /// limit, since reaching the limit ends the subscription.
    /// </summary>
    private bool IsFilled(int divisor) =>
        (long)_items.Count * divisor >= Capacity || _weight * divisor * 2 >= context.Options.MaxQueuedBytes;

    private DBusException Overflow() =>
        new(
            DBusErrors.LimitsExceeded,
            $"The subscriber to {subject} fell behind by more than {Capacity} items or {context.Options.MaxQueuedBytes} bytes."
        );

    private void Add(object item)
    {
        (item as IQueued)?.Retain();
        _items.Enqueue(new Entry(item, context.NextPosition()));
        _weight += WeightOf(item);
    }

    private object Remove()
    {
        object item = _items.Dequeue().Item;
        _weight -= WeightOf(item);
        return item;
    }

    private void Drop(object newest)
    {
        if (!_overflowing)
        {
            _overflowing = true;
            Report("is dropping items, because its queue is full", Overflow());
        }

        if (Options.Overflow == DBusOverflow.DropNewest)
        {
            _dropped++;
            return;
        }

        do
        {
            Release(Remove());
            _dropped++;
        } while (_weight >= context.Options.MaxQueuedBytes);

        // No Signal() here: the call made for a dropped item stands for this one.
        Add(newest);
    }

    private void SetHolding(bool holding)
    {
        if (holding && !_holding)
        {
            context.Backpressure.Hold();
        }
        else if (!holding && _holding)
        {
            context.Backpressure.Release();
        }

        _holding = holding;
    }

    private void End(Exception? cause, bool discard)
    {
        bool first;
        using (Gate.Enter())
        {
            first = !_ended;
            if (first)
            {
                _ended = true;
                _cause = cause;
                _endReason = Classify(cause);
            }

            while (discard && _items.Count > 0)
            {
                Release(Remove());
            }

            SetHolding(false);
            if (_items.Count == 0)
            {
                Finish();
            }

            Signal();
        }

        if (first)
        {
            _afterEnd?.Invoke();
        }
    }

    private void Finish()
    {
        if (_cause is null)
        {
            _completion.TrySetResult();
        }
        else if (_completion.TrySetException(_cause))
        {
            // Watching the task is optional, so its fault must not count as unobserved.
            _ = _completion.Task.Exception;
        }
    }

    private DBusEndReason Classify(Exception? cause) =>
        cause switch
        {
            null => context.IsDisposed ? DBusEndReason.ConnectionDisposed : DBusEndReason.Disposed,
            DBusException { ErrorName: DBusErrors.Disconnected } => DBusEndReason.ConnectionLost,
            DBusException { ErrorName: DBusErrors.NameHasNoOwner } => DBusEndReason.ServiceLeft,
            DBusException { ErrorName: DBusErrors.LimitsExceeded } => DBusEndReason.LimitsExceeded,
            _ => DBusEndReason.Failed,
        };

    private readonly record struct Entry(object Item, long Position);

    private sealed record Forwarding(Mailbox Target, Func<object, object> Wrap);
}
