namespace DBusGen;

/// <summary>Keeps the store of one interface in step with the service, from its creation until it is disposed.</summary>
internal sealed class InterfaceFollower : IDisposable
{
    private readonly RemoteObject _remote;
    private readonly string _interface;
    private readonly Subscriber _subscriber;
    private volatile bool _reloads;

    public InterfaceFollower(RemoteObject remote, string interfaceName)
    {
        (_remote, _interface) = (remote, interfaceName);
        Store = new PropertyStore(name => remote.Contract.FindProperty(interfaceName, name) >= 0);
        _subscriber = new Subscriber(remote.ChangesRuleFor(interfaceName))
        {
            Receive = signal => Store.Apply(PropertyChange.Read(signal)),
            OwnerChanged = OnOwnerChanged,
            Ended = _ => Store.Retire(),
        };
        Subscribed = remote.Connection.Subscriptions.Add(_subscriber);
    }

    public PropertyStore Store { get; }

    public Task Subscribed { get; }

    public async Task LoadAsync(DBusCallContext call)
    {
        await Subscribed.WaitAsync(call.CancellationToken).ConfigureAwait(false);
        _reloads = true;
        await FetchAsync(call, announce: false).ConfigureAwait(false);

        // If the call started the service, that change of owner made its reply void and began another load.
        await _subscriber.Reload.WaitAsync(call.CancellationToken).ConfigureAwait(false);
    }

    public void Dispose() => _remote.Connection.Subscriptions.Remove(_subscriber);

    private void OnOwnerChanged(string? owner)
    {
        Store.Clear();
        if (owner is not null && _reloads)
        {
            _subscriber.Reload = _remote.ReportFailureAsync(
                FetchAsync(RemoteObject.Background, announce: true),
                $"Reloading the {_interface} properties"
            );
        }
    }

    private Task FetchAsync(DBusCallContext call, bool announce)
    {
        long since = Store.Now;
        return _remote.ObserveAsync(StandardMembers.GetAll, [_interface], call, reply =>
            Store.Load(reply.Read(StandardShapes.ReadProperties, out _), since, announce)
        );
    }
}
