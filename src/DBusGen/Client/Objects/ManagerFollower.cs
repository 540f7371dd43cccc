using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>Keeps a view's table in step with a service's object manager.</summary>
internal sealed class ManagerFollower : Follower
{
    /// <summary>
    /// For each listing in flight, the interfaces that signals have added or removed since. Its reply has no say about those.
    /// </summary>
    private readonly List<HashSet<(string Path, string Name)>> _announcedSinceAsking = [];
    private bool _hasStarted;
    private long _loadedAt;

    /// <summary>Completes when the objects are known, or that there is no service to have any.</summary>
    private TaskCompletionSource? _known;

    public ManagerFollower(RemoteObject manager)
        : base(manager)
    {
        Table = new ObjectTable(manager);
        Mirror.AddManager(this);

        // The specification has managed objects below their manager, but some services list others too.
        Subscribe(ServiceMirror.RuleFor(manager.Destination, StandardMembers.PropertiesChanged));
    }

    public ObjectTable Table { get; }

    public bool HasServiceLeft { get; private set; }

    public override bool NeedsLoad => _hasStarted && !IsLoaded;

    public override string LoadDescription => "Reloading the objects";

    private bool IsLoaded => _loadedAt > Mirror.ResetAt && _loadedAt > Mirror.RecheckedAt;

    public async Task StartAsync(DBusCallContext call)
    {
        await LoadFirstAsync(call, () => IsLoaded).ConfigureAwait(false);
        using (Gate.Enter())
        {
            // An owner that left before the one that gave the listing is no concern of this view.
            HasServiceLeft |= _loadedAt <= Mirror.ResetAt;
            _hasStarted = true;
            Mirror.Loads.Request(this);
        }
    }

    /// <summary>Like <see cref="StartAsync"/>, but leaves a service that is absent, slow or not ready to the reloader.</summary>
    public async Task StartWithRetriesAsync(CancellationToken cancellationToken)
    {
        await Subscribed.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            await LoadAsync(RemoteObject.Background with { CancellationToken = cancellationToken }).ConfigureAwait(false);
        }
        catch (DBusException error) when (MayPass(error))
        {
            // This says nothing of the objects. Whether the service runs is told by its name.
        }

        Task known;
        using (Gate.Enter())
        {
            _known = new(TaskCreationOptions.RunContinuationsAsynchronously);
            known = _known.Task;
            _hasStarted = true;
            Mirror.Loads.Request(this);
            NoteIfKnown();
        }

        await known.WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    public override async Task LoadAsync(DBusCallContext call)
    {
        HashSet<(string, string)> announced = [];
        long askedAt;
        using (Gate.Enter())
        {
            askedAt = Mirror.Tick();
            Mirror.BeginListing();
            _announcedSinceAsking.Add(announced);
        }

        try
        {
            await Remote.ObserveAsync(StandardMembers.GetManagedObjects, [], call, Apply).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.AccessDenied)
        {
            // A denial lasts, so whoever still waits for the first listing gets it.
            using (Gate.Enter())
            {
                _known?.TrySetException(error);
                _known = null;
            }

            throw;
        }
        finally
        {
            using (Gate.Enter())
            {
                _announcedSinceAsking.Remove(announced);
                Mirror.EndListing();
            }
        }

        void Apply(Frame reply)
        {
            using (Gate.Enter())
            {
                using PooledList<ReceivedInterface> listed = Mirror.ReadObjects(reply);
                if (askedAt > Mirror.ResetAt && !HasEnded)
                {
                    ApplyListing(listed.Items, announced, askedAt);
                    NoteIfKnown();
                }
            }
        }
    }

    public void Watch(ObjectWatcher watcher)
    {
        Table.Watch(watcher);

        // A unique name never comes back.
        if (watcher.Mailbox.Options.EndWhenServiceLeaves && !Mirror.Loads.HasOwner && Remote.Destination is [':', ..])
        {
            watcher.Mailbox.Complete(Departures.Describe(Remote.Destination));
        }
    }

    /// <param name="emitter">The path that the signal came from.</param>
    /// <param name="added">One or more interfaces of one object.</param>
    public void OnAdded(ObjectPath emitter, MirroredInterface[] added)
    {
        string path = added[0].Path;
        if (Concerns(emitter, path))
        {
            Array.ForEach(added, state => NoteAnnounced(path, state.Name));
            Table.Add(added);
        }
    }

    public void OnRemoved(ObjectPath emitter, string path, string[] names)
    {
        if (Concerns(emitter, path))
        {
            Array.ForEach(names, name => NoteAnnounced(path, name));
            Table.Remove(path, names);
        }
    }

    public override void OnOwnerChanged(bool hasLeft)
    {
        HasServiceLeft |= hasLeft && _hasStarted && _loadedAt > 0;
        Table.OnOwnerChanged(hasLeft);
        NoteIfKnown();
    }

    protected override void OnEnded(Exception? cause)
    {
        HasServiceLeft = true;
        Mirror.RemoveManager(this);
        Table.Close(cause);
        _known?.TrySetException(cause ?? new DBusException(DBusErrors.Disconnected, "The connection was disposed."));
    }

    /// <summary>A service that is starting has no manager yet, one that is shutting down fails each call, and a busy one refuses it.</summary>
    private static bool MayPass(DBusException error) =>
        RemoteObject.MeansNoAnswer(error)
        || PropertyListings.MeansNoSuchObject(error)
        || error.ErrorName is DBusErrors.Failed or DBusErrors.LimitsExceeded;

    private void NoteIfKnown()
    {
        if (HasEnded || _loadedAt > Mirror.ResetAt || !Mirror.Loads.HasOwner)
        {
            _known?.TrySetResult();
            _known = null;
        }
    }

    /// <summary>The specification has the manager send these signals, but some services send them from the object itself.</summary>
    private bool Concerns(ObjectPath emitter, string path) =>
        emitter == Remote.Path || (emitter.Value == path && (emitter.IsWithin(Remote.Path) || Table.Contains(path)));

    private void NoteAnnounced(string path, string name) => _announcedSinceAsking.ForEach(announced => announced.Add((path, name)));

    private void ApplyListing(ReadOnlySpan<ReceivedInterface> listed, HashSet<(string, string)> announced, long askedAt)
    {
        _loadedAt = askedAt;
        Table.MakeRoomFor(listed);
        RemoveUnlisted(listed, announced);

        List<MirroredInterface> ofObject = [];
        Action<MirroredInterface> release = Mirror.Release;
        for (int i = 0; i < listed.Length; i++)
        {
            (string path, string name, PropertyList properties) = listed[i];
            if (announced.Count == 0 || !announced.Contains((path, name)))
            {
                MirroredInterface state = Mirror.Hold(path, name);
                state.ApplyListing(properties, askedAt);
                ofObject.Add(state);
            }

            bool endsObject = i + 1 == listed.Length || listed[i + 1].Path != path;
            if (endsObject && ofObject.Count > 0)
            {
                Table.Add(CollectionsMarshal.AsSpan(ofObject));
                ofObject.ForEach(release);
                ofObject.Clear();
            }
        }

        if (announced.Count > 0)
        {
            Table.Sort(listed);
        }
    }

    private void RemoveUnlisted(ReadOnlySpan<ReceivedInterface> listed, HashSet<(string, string)> announced)
    {
        List<ObjectPath> paths = Table.GetPaths();
        if (paths.Count == 0)
        {
            return;
        }

        HashSet<(string, string)> present = [.. announced];
        foreach (ReceivedInterface received in listed)
        {
            present.Add((received.Path, received.Name));
        }

        foreach (ObjectPath path in paths)
        {
            Table.Remove(path.Value, Array.FindAll(Table.GetInterfaces(path.Value), name => !present.Contains((path.Value, name))));
        }
    }
}
