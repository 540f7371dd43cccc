namespace DBusGen.Fakes.SystemdWire;

/// <summary>Knows which clients are still on the bus, and which of them have subscribed. Both last through a restart.</summary>
internal sealed class ClientTable
{
    private readonly Lock _gate = new();
    private readonly HashSet<string> _present = [];
    private readonly HashSet<string> _subscribed = [];
    private DBusConnection? _connection;

    public bool HasSubscribers
    {
        get
        {
            lock (_gate)
            {
                return _subscribed.Count > 0;
            }
        }
    }

    public void Attach(DBusConnection connection)
    {
        lock (_gate)
        {
            // On a bus that has restarted, the same names are other clients'.
            if (_connection?.ServerGuid != connection.ServerGuid)
            {
                _present.Clear();
                _subscribed.Clear();
            }

            _connection = connection;
            foreach (string client in _present.ToArray())
            {
                _ = ForgetWhenGoneAsync(connection, client);
            }
        }
    }

    public void Follow(string client)
    {
        lock (_gate)
        {
            if (_present.Add(client))
            {
                _ = ForgetWhenGoneAsync(_connection!, client);
            }
        }
    }

    public bool IsAnyPresent(IEnumerable<string> clients)
    {
        lock (_gate)
        {
            return _present.Overlaps(clients);
        }
    }

    public bool TrySubscribe(string client)
    {
        lock (_gate)
        {
            Follow(client);
            return _subscribed.Add(client);
        }
    }

    public bool TryUnsubscribe(string client)
    {
        lock (_gate)
        {
            return _subscribed.Remove(client);
        }
    }

    private async Task ForgetWhenGoneAsync(DBusConnection connection, string client)
    {
        if (await Departure.WaitAsync(connection, client, CancellationToken.None).ConfigureAwait(false))
        {
            lock (_gate)
            {
                _present.Remove(client);
                _subscribed.Remove(client);
            }
        }
    }
}
