namespace DBusGen;

/// <summary>
/// Keeps a service's signals while a call that creates an object is under way, since they may come before the reply that names the object.
/// Subscribers to that object are held meanwhile, and then get them in wire order. The registry's lock guards it.
/// </summary>
internal sealed class EarlySignals : IDisposable
{
    private readonly SubscriptionRegistry _registry;
    private readonly string? _destination;
    private readonly SignalLog.Reader _kept;
    private readonly Subscriber _departure;
    private List<Subscriber>? _held = [];
    private Exception? _leftBecause;

    public EarlySignals(DBusConnection connection, string? destination, string[] interfaces)
    {
        _registry = connection.Subscriptions;
        _destination = destination;
        _departure = Departures.Follow(destination, connection.IsBus, cause => _leftBecause ??= cause);
        using (_registry.Gate.Enter())
        {
            Task departureFollowed = _registry.Add(_departure);
            _kept = SignalLog.Join(connection, destination, interfaces);
            Listening = Task.WhenAll(departureFollowed, _kept.Subscribed);
        }
    }

    /// <summary>Completes once the bus sends the signals of the interfaces.</summary>
    public Task Listening { get; }

    /// <summary>Holds a subscriber that is about to be added, unless the signals have already been given out.</summary>
    public bool TryHold(Subscriber subscriber)
    {
        using (_registry.Gate.Enter())
        {
            _held?.Add(subscriber);
            subscriber.IsHeld = _held is not null;
            return subscriber.IsHeld;
        }
    }

    /// <summary>Gives each held subscriber what it has missed, and lets it go on by itself.</summary>
    /// <param name="path">The new object.</param>
    public void Release(ObjectPath path)
    {
        using (_registry.Gate.Enter())
        {
            List<Subscriber> held = _held!;
            _held = null;
            bool hasTree = held.Exists(subscriber => subscriber.Rule.Path != path);
            foreach (Frame signal in _kept.Read(hasTree ? null : path.Value))
            {
                foreach (Subscriber subscriber in held.FindAll(subscriber => subscriber.MatchesHeader(signal)))
                {
                    _registry.Give(subscriber, signal);
                }
            }

            held.ForEach(LetGo);
        }
    }

    /// <summary>Ends the subscribers that are still held, which their owner has then never received.</summary>
    public void Dispose()
    {
        using (_registry.Gate.Enter())
        {
            _held?.ForEach(static subscriber => subscriber.Mailbox!.Cancel());
            _held = null;
            _kept.Dispose();
            _registry.Remove(_departure);
        }
    }

    private void LetGo(Subscriber subscriber)
    {
        Mailbox mailbox = subscriber.Mailbox!;
        subscriber.IsHeld = false;
        if (_kept.Loss is { } loss)
        {
            mailbox.Complete(loss);
        }
        else if (mailbox.Options.EndWhenServiceLeaves && _leftBecause is not null)
        {
            mailbox.Complete(_leftBecause);
        }
        else if (!mailbox.Completion.IsCompleted)
        {
            _registry.EndWithOwnerIfAsked(mailbox, _destination);
        }
    }
}
