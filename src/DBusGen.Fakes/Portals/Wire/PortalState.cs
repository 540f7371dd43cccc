namespace DBusGen.Fakes.PortalWire;

/// <summary>What all portals share: their clients, and those clients' requests, sessions and dialogs.</summary>
internal sealed class PortalState
{
    private readonly List<FakePortalDialog> _dialogs = [];

    /// <summary>Guards the state of every portal. Signals are sent under it, so they have the order of the changes.</summary>
    public Lock Gate { get; } = new();

    /// <summary>The requests and sessions that are open, oldest first.</summary>
    public List<ClientObject> Objects { get; } = [];

    /// <summary>The id of each client that has registered or used a portal, by its unique name. It is null for the latter.</summary>
    public Dictionary<string, string?> AppIds { get; } = [];

    public Arrivals<FakePortalDialog> NewDialogs { get; } = new(nameof(FakePortals));

    /// <summary>Gives the caller's application id, which cannot be set any more after this.</summary>
    public string? NoteClient(DBusCallContext context)
    {
        lock (Gate)
        {
            AppIds.TryAdd(context.Sender!, null);
            return AppIds[context.Sender!];
        }
    }

    public void Show(FakePortalDialog dialog)
    {
        _dialogs.RemoveAll(static shown => !shown.Request.IsOpen);
        _dialogs.Add(dialog);
        NewDialogs.Add(dialog);
    }

    public FakePortalDialog[] ListDialogs()
    {
        lock (Gate)
        {
            return [.. _dialogs.Where(static dialog => dialog.Request.IsOpen)];
        }
    }

    public TSession[] ListSessions<TSession>()
        where TSession : Session
    {
        lock (Gate)
        {
            return [.. Objects.OfType<TSession>()];
        }
    }

    public TSession FindSession<TSession>(ObjectPath path, DBusCallContext context)
        where TSession : Session =>
        Array.Find(ListSessions<TSession>(), session => session.Path == path && session.Client == context.Sender)
        ?? throw new DBusException(DBusErrors.AccessDenied, $"The caller has no session at {path}.");

    public void ForgetClients()
    {
        lock (Gate)
        {
            Array.ForEach(Objects.ToArray(), static open => open.Drop());
            AppIds.Clear();
        }
    }
}
