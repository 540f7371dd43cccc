namespace DBusGen;

/// <summary>The well-known names that the connection owns, and those it would ask for again after reconnecting.</summary>
internal sealed class OwnedNames(DBusConnection connection)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Request> _wanted = [];
    private readonly HashSet<string> _owned = [];

    public static DBusException Taken(string name) => new("org.freedesktop.DBus.Error.AddressInUse", $"Another connection owns the name {name}.");

    public async Task<DBusRequestNameReply> RequestAsync(Link link, string name, DBusRequestNameFlags flags, CancellationToken cancellationToken)
    {
        var reply = (DBusRequestNameReply)await BusCalls.RequestNameAsync(link, name, flags, cancellationToken).ConfigureAwait(false);
        lock (_gate)
        {
            _wanted[name] = new Request(flags);
            if (reply == DBusRequestNameReply.Exists)
            {
                _wanted.Remove(name);
            }
        }

        return reply;
    }

    public async Task<DBusReleaseNameReply> ReleaseAsync(Link link, string name, CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            _wanted.Remove(name);
        }

        return (DBusReleaseNameReply)await BusCalls.ReleaseNameAsync(link, name, cancellationToken).ConfigureAwait(false);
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
        List<Task> requests = [];
        lock (_gate)
        {
            foreach ((string name, Request request) in _wanted)
            {
                requests.Add(RestoreAsync(connection.Link, name, request.Flags));
            }
        }

        return Task.WhenAll(requests);
    }

    private async Task RestoreAsync(Link link, string name, DBusRequestNameFlags flags)
    {
        try
        {
            if (await BusCalls.RequestNameAsync(link, name, flags, CancellationToken.None).ConfigureAwait(false) == (uint)DBusRequestNameReply.Exists)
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

    private sealed class Request(DBusRequestNameFlags flags)
    {
        public DBusRequestNameFlags Flags { get; } = flags;
    }
}
