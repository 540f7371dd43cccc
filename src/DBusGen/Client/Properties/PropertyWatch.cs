using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Posts each new value of a property, fetching it when the service only says that it changed, or has been replaced.</summary>
internal sealed class PropertyWatch(RemoteObject remote, PropertyDescriptor property, Mailbox mailbox)
{
    private readonly Lock _gate = new();

    // On a bus, the first news of the owner is not a change.
    private bool _knowsOwner = !remote.Connection.IsBus;
    private bool _fetching;
    private bool _stale;

    public static Variant ValueOf(object item) => ((Value)item).Content;

    public async Task<T> AttachAsync<T>(T subscription, DBusSubscriptionOptions? options, CancellationToken cancellationToken)
        where T : IDisposable
    {
        var subscriber = new Subscriber(remote.ChangesRuleFor(property.Interface), mailbox)
        {
            Receive = Receive,
            OwnerChanged = OnOwnerChanged,
        };
        await remote.Connection.Subscriptions.AttachAsync(subscription, subscriber, cancellationToken).ConfigureAwait(false);
        try
        {
            await (options?.StartWithCurrentValue == true ? PostValueAsync(cancellationToken) : Task.CompletedTask).ConfigureAwait(false);
            return subscription;
        }
        catch
        {
            subscription.Dispose();
            throw;
        }
    }

    private Task PostValueAsync(DBusCallContext call) =>
        remote.ObserveAsync(StandardMembers.Get, [property.Interface, property.Name], call, reply =>
            mailbox.Post(new Value(reply.Read(PropertyCalls.ReadVariant, out _), reply.Weight))
        );

    private void Receive(Frame signal)
    {
        var change = PropertyChange.Read(signal);
        if (change.Changed.TryGetValue(property.Name, out Variant value))
        {
            mailbox.Post(new Value(value, signal.Weight));
        }
        else if (Array.IndexOf(change.Invalidated, property.Name) >= 0)
        {
            Refresh();
        }
    }

    private void OnOwnerChanged(string? owner)
    {
        if (_knowsOwner && owner is not null)
        {
            Refresh();
        }

        _knowsOwner = true;
    }

    /// <summary>Keeps one request in flight, however fast invalidations come.</summary>
    private void Refresh()
    {
        lock (_gate)
        {
            _stale = _fetching;
            if (_fetching)
            {
                return;
            }

            _fetching = true;
        }

        _ = FetchAsync();
    }

    private async Task FetchAsync()
    {
        do
        {
            await remote
                .ReportFailureAsync(PostValueAsync(RemoteObject.Background), $"Reading the property {property.Name}")
                .ConfigureAwait(false);
        } while (TakeStale());
    }

    private bool TakeStale()
    {
        lock (_gate)
        {
            (_fetching, _stale) = (_stale && !mailbox.Completion.IsCompleted, false);
            return _fetching;
        }
    }

    private sealed class Value(Variant content, int weight) : IQueued
    {
        public Variant Content { get; } = content;

        public int Weight { get; } = weight;

        public void Retain() { }

        public void Release() { }
    }
}
