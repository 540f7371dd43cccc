using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// Keeps a table in step with a service's object manager. Signals that arrive during a load are applied after its reply:
/// that reply may be older than they are, and applying one twice does no harm.
/// </summary>
internal sealed class ManagerFollower : IDisposable
{
    // Past this, the load is trusted to be newer than the oldest signals held.
    private const int MaxHeldBytes = 64 << 20;

    private readonly Lock _gate = new();
    private readonly RemoteObject _manager;
    private readonly ObjectTable _table;
    private readonly Subscriber[] _subscribers;

    /// <summary>Not null during a load, which it also identifies.</summary>
    private Queue<HeldSignal>? _held = new();
    private long _heldBytes;
    private bool _started;

    public ManagerFollower(RemoteObject manager, ObjectTable table)
    {
        (_manager, _table) = (manager, table);

        // The specification has managed objects below their manager, but some services list others too.
        _subscribers =
        [
            new(manager.RuleFor(StandardMembers.InterfacesAdded))
            {
                Receive = signal => Handle(signal, ReadAdded(signal)),
                OwnerChanged = OnOwnerChanged,
                Ended = table.Close,
            },
            new(manager.RuleFor(StandardMembers.InterfacesRemoved)) { Receive = signal => Handle(signal, ReadRemoved(signal)) },
            new(manager.RuleFor(StandardMembers.PropertiesChanged) with { Path = null })
            {
                Receive = signal => Handle(signal, ReadChanged(signal)),
            },
        ];
    }

    public async Task StartAsync(DBusCallContext call)
    {
        _manager.Connection.ThrowIfDisposed();
        await Task.WhenAll(Array.ConvertAll(_subscribers, _manager.Connection.Subscriptions.Add))
            .WaitAsync(call.CancellationToken)
            .ConfigureAwait(false);
        await LoadAsync(call).ConfigureAwait(false);

        // If the call started the service, that change of owner made its reply void and began another load.
        await _subscribers[0].Reload.WaitAsync(call.CancellationToken).ConfigureAwait(false);
    }

    public void Dispose() => Array.ForEach(_subscribers, subscriber => _manager.Connection.Subscriptions.Remove(subscriber));

    private static T Read<T>(Frame signal, SignalDescriptor descriptor, ReadValue<T> read)
    {
        signal.RequireSignature(descriptor.Signature);
        return signal.Read(read, out _);
    }

    private Action ReadAdded(Frame signal)
    {
        var (path, interfaces) = Read(signal, StandardMembers.InterfacesAdded, static (ref reader) =>
            (reader.ReadObjectPath().Value, StandardShapes.ReadInterfaces(ref reader))
        );
        return () => _table.Add(path, interfaces);
    }

    private Action ReadRemoved(Frame signal)
    {
        var (path, names) = Read(signal, StandardMembers.InterfacesRemoved, static (ref reader) =>
            (reader.ReadObjectPath().Value, StandardShapes.ReadNames(ref reader))
        );
        return () => _table.Remove(path, names);
    }

    private Action ReadChanged(Frame signal)
    {
        (string path, PropertyChange change) = (signal.Path.Value, PropertyChange.Read(signal));
        return () => _table.Apply(path, change);
    }

    private void Handle(Frame signal, Action apply)
    {
        lock (_gate)
        {
            if (_held is null)
            {
                apply();
                return;
            }

            _held.Enqueue(new HeldSignal(apply, signal.Weight));
            for (_heldBytes += signal.Weight; _heldBytes > MaxHeldBytes; )
            {
                _heldBytes -= _held.Dequeue().Weight;
            }
        }
    }

    private void OnOwnerChanged(string? owner)
    {
        lock (_gate)
        {
            if (!_started)
            {
                return;
            }

            _held = null;
            _table.Clear();
        }

        if (owner is not null)
        {
            _subscribers[0].Reload = _manager.ReportFailureAsync(LoadAsync(RemoteObject.Background), "Reloading the objects");
        }
    }

    private async Task LoadAsync(DBusCallContext call)
    {
        var held = new Queue<HeldSignal>();
        lock (_gate)
        {
            (_started, _held, _heldBytes) = (true, held, 0);
        }

        try
        {
            await _manager
                .ObserveAsync(StandardMembers.GetManagedObjects, [], call, reply =>
                    EndLoad(held, reply.Read(StandardShapes.ReadObjects, out _))
                )
                .ConfigureAwait(false);
        }
        finally
        {
            // After a failed load, signals can still fill the table.
            EndLoad(held, []);
        }
    }

    private void EndLoad(Queue<HeldSignal> held, Dictionary<string, Dictionary<string, Dictionary<string, Variant>>> objects)
    {
        lock (_gate)
        {
            if (_held != held)
            {
                return;
            }

            _held = null;
            foreach ((string path, Dictionary<string, Dictionary<string, Variant>> interfaces) in objects)
            {
                _table.Add(path, interfaces);
            }

            while (held.TryDequeue(out HeldSignal? signal))
            {
                signal.Apply();
            }
        }
    }

    private sealed record HeldSignal(Action Apply, int Weight);
}
