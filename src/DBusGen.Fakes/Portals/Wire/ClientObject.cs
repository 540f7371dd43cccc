using DBusGen.Desktop;

namespace DBusGen.Fakes.PortalWire;

/// <summary>A request or a session: an object that only its client may close, and that goes when that client leaves.</summary>
internal abstract class ClientObject(PortalState state, DBusCallContext creator)
{
    private readonly TaskCompletionSource _dropped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private DBusRegistration? _export;
    private CancellationTokenRegistration _clientWatch;

    public PortalState State => state;

    /// <summary>The unique name of the client.</summary>
    public string Client { get; } = creator.Sender!;

    public ObjectPath Path { get; private set; }

    public bool IsOpen => _export is not null;

    /// <summary>Completes when it goes by <see cref="Drop"/>, and not because the test has answered or ended it.</summary>
    public Task Dropped => _dropped.Task;

    /// <summary>False once the client has left or the portal has stopped.</summary>
    protected bool CanReachClient => !creator.CallerGone.IsCancellationRequested;

    public void Close(DBusCallContext context)
    {
        if (context.Sender != Client)
        {
            throw new DBusException(DBusErrors.AccessDenied, $"{Path} belongs to another client.");
        }

        Drop();
    }

    /// <summary>Ends it with no signal, because the client has closed it or left, or because the portal has stopped.</summary>
    public void Drop()
    {
        lock (state.Gate)
        {
            if (IsOpen)
            {
                Unexport();
                OnDropped();
                _dropped.SetResult();
            }
        }
    }

    protected virtual void OnDropped() { }

    protected void Export(string folder, string token, DBusStubBase stub)
    {
        string wanted = $"{Portal.Path}/{folder}/{Client.TrimStart(':').Replace('.', '_')}/{token}";
        lock (state.Gate)
        {
            state.NoteClient(creator);

            // A token that is still in use gets a longer path.
            Path = wanted;
            for (int repeat = 1; state.Objects.Exists(other => other.Path == Path); repeat++)
            {
                Path = $"{wanted}/{repeat}";
            }

            _export = creator.Connection!.Export(Path, stub);
            state.Objects.Add(this);
            _clientWatch = creator.CallerGone.Register(Drop);
        }
    }

    protected void Unexport()
    {
        // Disposing the watch would wait for its callback, which may be waiting for the gate.
        _clientWatch.Unregister();
        _export?.Dispose();
        _export = null;
        state.Objects.Remove(this);
    }
}
