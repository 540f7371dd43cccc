namespace DBusGen;

/// <summary>The well-known names that the connection owns, and those it would ask for again after reconnecting.</summary>
internal sealed class OwnedNames(DBusConnection connection)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Request> _wanted = [];
    private readonly HashSet<string> _owned = [];

    public static DBusException Taken(string name) => new(DBusErrors.AddressInUse, $"Another connection owns the name {name}.");

    public async Task<DBusRequestNameReply> RequestAsync(
        Link link,
        string name,
        DBusRequestNameFlags flags,
        CancellationToken cancellationToken
    )
    {
        // The bus acts on a request whether or not its caller still waits, so the token ends only the wait.
        cancellationToken.ThrowIfCancellationRequested();
        Task<uint> request = BusCalls.RequestNameAsync(link, name, flags, reply =>
        {
            if (reply.Type == DBusMessageType.MethodReturn && reply.Has(HeaderField.Signature, "u"))
            {
                SetWanted(name, reply.OpenBody().ReadUInt32() == (uint)DBusRequestNameReply.Exists ? null : new Request(name, flags));
            }
        });
        return (DBusRequestNameReply)await request.WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    public async Task<DBusReleaseNameReply> ReleaseAsync(Link link, string name, CancellationToken cancellationToken)
    {
        // Now, in case the link is down; and again with the reply, which follows that of any earlier request.
        cancellationToken.ThrowIfCancellationRequested();
        SetWanted(name, null);
        return (DBusReleaseNameReply)
            await BusCalls.ReleaseNameAsync(link, name, _ => SetWanted(name, null)).WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    public bool Owns(string name)
    {
        lock (_gate)
        {
            return _owned.Contains(name);
        }
    }

    /// <summary>The bus said NameAcquired or NameLost.</summary>
    public void Update(string name, bool acquired)
    {
        lock (_gate)
        {
            if (name.StartsWith(':') || !(acquired ? _owned.Add(name) : _owned.Remove(name)))
            {
                return;
            }

            // Replaced, and not waiting to get it back.
            if (!acquired && _wanted.TryGetValue(name, out Request? request) && (request.Flags & DBusRequestNameFlags.DoNotQueue) != 0)
            {
                _wanted.Remove(name);
            }

            connection.RaiseNameChange(name, acquired);
        }
    }

    public void OnLinkLost()
    {
        lock (_gate)
        {
            foreach (string name in _owned)
            {
                connection.RaiseNameChange(name, acquired: false);
            }

            _owned.Clear();
        }
    }

    public Task RestoreAsync()
    {
        List<Request> wanted;
        lock (_gate)
        {
            wanted = new(_wanted.Values);
        }

        // Outside the lock: a call takes the subscription registry's, inside which the reader takes this one.
        return Task.WhenAll(wanted.ConvertAll(request => RestoreAsync(connection.Link, request.Name, request.Flags)));
    }

    /// <summary>Asks the bus which of the names are ours, in case it has dropped the signals that said so.</summary>
    public List<Task> AskAgain()
    {
        List<string> names;
        lock (_gate)
        {
            names = [.. _wanted.Keys];
        }

        Link link = connection.Link;
        return names.ConvertAll(name => BusCalls.FindOwnerAsync(link, name, answer =>
            {
                if (BusCalls.TellsOwner(answer))
                {
                    Update(name, acquired: BusCalls.ReadName(answer) == link.UniqueName);
                }
            }));
    }

    private void SetWanted(string name, Request? request)
    {
        lock (_gate)
        {
            _wanted.Remove(name);
            if (request is not null)
            {
                _wanted.Add(name, request);
            }
        }
    }

    private async Task RestoreAsync(Link link, string name, DBusRequestNameFlags flags)
    {
        try
        {
            if (await BusCalls.RequestNameAsync(link, name, flags, null).ConfigureAwait(false) == (uint)DBusRequestNameReply.Exists)
            {
                throw Taken(name);
            }
        }
        catch (DBusException error) when (!link.IsClosed)
        {
            connection.Errors.Report($"The name {name} could not be restored.", error);
        }
        catch (DBusException)
        {
            // Lost again; the next link tries anew.
        }
    }

    private sealed class Request(string name, DBusRequestNameFlags flags)
    {
        public string Name { get; } = name;

        public DBusRequestNameFlags Flags { get; } = flags;
    }
}
