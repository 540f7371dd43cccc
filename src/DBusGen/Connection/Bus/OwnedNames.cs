namespace DBusGen;

/// <summary>The well-known names that the connection owns, and those it would ask for again after reconnecting.</summary>
/// <param name="errors">Is told of a name that could not be restored.</param>
/// <param name="onChanged">Gets a name and whether it is now ours. It runs under the lock, so it runs no user code.</param>
internal sealed class OwnedNames(ErrorReporter errors, Action<string, bool> onChanged)
{
    private readonly RankedLock _gate = new(LockRank.OwnedNames);
    private readonly Dictionary<string, Request> _wanted = [];
    private readonly HashSet<string> _owned = [];

    public static DBusException Taken(string name) => new(DBusErrors.AddressInUse, $"Another connection owns the name {name}.");

    public async Task<DBusRequestNameReply> RequestAsync(
        ICallChannel link,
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

    public async Task<DBusReleaseNameReply> ReleaseAsync(ICallChannel link, string name, CancellationToken cancellationToken)
    {
        // Forget the name at once, in case the link is down. Forget it again on the reply, in case the reply to an earlier request has
        // marked it as wanted meanwhile.
        cancellationToken.ThrowIfCancellationRequested();
        SetWanted(name, null);
        return (DBusReleaseNameReply)
            await BusCalls.ReleaseNameAsync(link, name, _ => SetWanted(name, null)).WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    public bool Owns(string name)
    {
        using (_gate.Enter())
        {
            return _owned.Contains(name);
        }
    }

    /// <summary>The bus said NameAcquired or NameLost.</summary>
    public void Update(string name, bool acquired)
    {
        using (_gate.Enter())
        {
            if (name.StartsWith(':') || !(acquired ? _owned.Add(name) : _owned.Remove(name)))
            {
                return;
            }

            // Another connection took the name, and with DoNotQueue we are not waiting for it, so do not request it after reconnecting.
            if (!acquired && _wanted.TryGetValue(name, out Request? request) && (request.Flags & DBusRequestNameFlags.DoNotQueue) != 0)
            {
                _wanted.Remove(name);
            }

            onChanged(name, acquired);
        }
    }

    public void OnLinkLost()
    {
        using (_gate.Enter())
        {
            foreach (string name in _owned)
            {
                onChanged(name, false);
            }

            _owned.Clear();
        }
    }

    public Task RestoreAsync(ICallChannel link)
    {
        List<Request> wanted;
        using (_gate.Enter())
        {
            wanted = new(_wanted.Values);
        }

        // Call outside our lock, to avoid deadlock: a call takes the subscription registry's lock, and the reader takes ours while holding
        // that one.
        return Task.WhenAll(wanted.ConvertAll(request => RestoreAsync(link, request.Name, request.Flags)));
    }

    /// <summary>Asks the bus which of the names are ours, in case it has dropped the signals that said so.</summary>
    public List<Task> AskAgain(ICallChannel link)
    {
        List<string> names;
        using (_gate.Enter())
        {
            names = [.. _wanted.Keys];
        }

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
        using (_gate.Enter())
        {
            _wanted.Remove(name);
            if (request is not null)
            {
                _wanted.Add(name, request);
            }
        }
    }

    private async Task RestoreAsync(ICallChannel link, string name, DBusRequestNameFlags flags)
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
            errors.Report($"The name {name} could not be restored.", error);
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
