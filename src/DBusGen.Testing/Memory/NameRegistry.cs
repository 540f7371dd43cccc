namespace DBusGen.Testing.Memory;

/// <summary>Who owns each name, and who waits for it. It announces each change.</summary>
internal sealed class NameRegistry(Router router)
{
    /// <summary>The owner comes first. A name that nobody claims has no entry.</summary>
    private readonly Dictionary<string, List<Claim>> _queues = [];

    public IEnumerable<string> Names => _queues.Keys;

    public static bool CanBeOwned(string name) => DBusNames.IsBusName(name) && !StandardNames.IsFixed(name);

    public Peer? FindOwner(string name) => _queues.GetValueOrDefault(name)?[0].Peer;

    public IEnumerable<Peer> ListQueue(string name) => (_queues.GetValueOrDefault(name) ?? []).Select(static claim => claim.Peer);

    public DBusRequestNameReply Request(Peer peer, string name, DBusRequestNameFlags flags)
    {
        if (!_queues.TryGetValue(name, out List<Claim>? queue))
        {
            _queues.Add(name, [new Claim(peer, flags)]);
            peer.Names.Add(name);
            AnnounceChange(name, null, peer);
            return DBusRequestNameReply.PrimaryOwner;
        }

        Claim owner = queue[0];
        if (owner.Peer == peer)
        {
            queue[0] = new Claim(peer, flags);
            return DBusRequestNameReply.AlreadyOwner;
        }

        bool replaces = flags.HasFlag(DBusRequestNameFlags.ReplaceExisting) && owner.Flags.HasFlag(DBusRequestNameFlags.AllowReplacement);
        if (!replaces && flags.HasFlag(DBusRequestNameFlags.DoNotQueue))
        {
            Release(peer, name);
            return DBusRequestNameReply.Exists;
        }

        Enqueue(queue, new Claim(peer, flags), name);
        if (!replaces)
        {
            return DBusRequestNameReply.InQueue;
        }

        if (owner.Flags.HasFlag(DBusRequestNameFlags.DoNotQueue))
        {
            Release(owner.Peer, name);
        }
        else
        {
            AnnounceChange(name, owner.Peer, peer);
            (queue[0], queue[1]) = (queue[1], queue[0]);
        }

        return DBusRequestNameReply.PrimaryOwner;
    }

    public DBusReleaseNameReply Release(Peer peer, string name)
    {
        if (!_queues.TryGetValue(name, out List<Claim>? queue))
        {
            return DBusReleaseNameReply.NonExistent;
        }

        int place = queue.FindIndex(claim => claim.Peer == peer);
        if (place < 0)
        {
            return DBusReleaseNameReply.NotOwner;
        }

        if (place == 0)
        {
            AnnounceChange(name, peer, queue.ElementAtOrDefault(1)?.Peer);
        }

        peer.Names.Remove(name);
        queue.RemoveAt(place);
        if (queue.Count == 0)
        {
            _queues.Remove(name);
        }

        return DBusReleaseNameReply.Released;
    }

    /// <summary>One who asks to replace the owner goes next in line. Any other keeps its place, or takes the last.</summary>
    private static void Enqueue(List<Claim> queue, Claim claim, string name)
    {
        int place = queue.FindIndex(other => other.Peer == claim.Peer);
        if (place < 0)
        {
            place = queue.Count;
            claim.Peer.Names.Add(name);
        }
        else
        {
            queue.RemoveAt(place);
        }

        queue.Insert(claim.Flags.HasFlag(DBusRequestNameFlags.ReplaceExisting) ? 1 : place, claim);
    }

    private void AnnounceChange(string name, Peer? former, Peer? next)
    {
        if (former is not null)
        {
            router.Announce(former, "NameLost", name);
        }

        router.Announce(null, "NameOwnerChanged", name, former?.Name ?? "", next?.Name ?? "");
        if (next is not null)
        {
            router.Announce(next, "NameAcquired", name);
        }
    }

    private sealed record Claim(Peer Peer, DBusRequestNameFlags Flags);
}
