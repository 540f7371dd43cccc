namespace DBusGen;

/// <summary>
/// Keeps a service's signals while a call that creates an object is under way, since they may come before the reply that names the object.
/// Subscribers to that object are held meanwhile, and then get them in wire order. The registry's lock guards it.
/// </summary>
internal sealed class EarlySignals : IDisposable
{
    private readonly SubscriptionRegistry _registry;
    private readonly string? _destination;
    private readonly StreamMailbox _kept;
    private readonly Subscriber _departure;
    private List<Subscriber>? _held = [];
    private Exception? _leftBecause;

    public EarlySignals(DBusConnection connection, string? destination)
    {
        _registry = connection.Subscriptions;
        _destination = destination;
        _kept = new StreamMailbox(connection.Context, $"the first signals of an object of {destination ?? "the peer"}", null);
        _departure = Departures.Follow(destination, connection.IsBus, cause => _leftBecause ??= cause);
    }

    /// <summary>Completes once the bus sends the signals of these interfaces.</summary>
    public Task ListenAsync(string[] interfaces)
    {
        var signals = new DBusMatchRule { Type = DBusMessageType.Signal, Sender = _destination };
        var keeper = new Subscriber(signals, _kept)
        {
            WantedRules = Array.ConvertAll(interfaces, name => signals with { Interface = name }),
            Receive = signal =>
            {
                if (Array.Exists(interfaces, name => signal.Has(HeaderField.Interface, name)))
                {
                    _kept.Post(signal);
                }
            },
        };
        return Task.WhenAll(_registry.Add(_departure), _registry.Add(keeper));
    }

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
    public void Release()
    {
        using (_registry.Gate.Enter())
        {
            List<Subscriber> held = _held!;
            _held = null;
            while (_kept.TryRead(out object? item))
            {
                var signal = (Frame)item;
                foreach (Subscriber subscriber in held.FindAll(subscriber => subscriber.MatchesHeader(signal)))
                {
                    _registry.Give(subscriber, signal);
                }

                signal.Release();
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
            _kept.Cancel();
            _registry.Remove(_departure);
        }
    }

    private void LetGo(Subscriber subscriber)
    {
        Mailbox mailbox = subscriber.Mailbox!;
        subscriber.IsHeld = false;
        if (_kept.Completion.Exception?.InnerException is { } loss)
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
