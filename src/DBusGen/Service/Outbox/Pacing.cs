using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>
/// Slows whoever raises an object's events to the pace of the other end. An object that several connections serve keeps the pace of the
/// fastest, so that no peer holds up another. It is called under no lock.
/// </summary>
internal static class Pacing
{
    /// <summary>The peer-to-peer connections that serve each object, through one stub or one for each peer, and at how many paths.</summary>
    private static readonly ConditionalWeakTable<object, Dictionary<DBusConnection, int>> PeersByTarget = [];

    public static void AddPeer(object target, DBusConnection connection)
    {
        Dictionary<DBusConnection, int> peers = PeersByTarget.GetValue(target, static _ => []);
        lock (peers)
        {
            peers[connection] = peers.GetValueOrDefault(connection) + 1;
        }
    }

    public static void RemovePeer(object target, DBusConnection connection)
    {
        Dictionary<DBusConnection, int> peers = PeersByTarget.GetValue(target, static _ => []);
        lock (peers)
        {
            peers[connection]--;
            if (peers[connection] == 0)
            {
                peers.Remove(connection);
            }
        }
    }

    /// <summary>Waits as long as is due for one registration's connection.</summary>
    /// <returns>Null if a signal may now be queued there, and otherwise why not.</returns>
    public static DBusException? Wait(Registration registration)
    {
        ObjectHost host = registration.Export.Host;
        Debug.Assert(!host.Outbox.Gate.IsHeldByCurrentThread);
        SendQueue sender = host.Connection.Link.Sender;
        if (!sender.IsCongested)
        {
            return null;
        }

        List<SendQueue> audience = FindAudience(registration);
        if (audience.Count > 1)
        {
            SendQueue.WaitForRoomInAny(audience);
        }
        else if (host.Connection.IsBus || !DispatchScope.IsOfAnother(host))
        {
            return TryWaitForRoom(sender);
        }

        return sender.IsFull ? GiveUp(host.Connection, sender) : null;
    }

    private static DBusException? TryWaitForRoom(SendQueue sender)
    {
        try
        {
            sender.WaitForRoom();
            return null;
        }
        catch (DBusException error)
        {
            return error;
        }
    }

    /// <summary>
    /// Gives the error for a full send queue. Peer-to-peer it also disconnects the peer, which could not otherwise know that it missed a
    /// signal.
    /// </summary>
    private static DBusException GiveUp(DBusConnection connection, SendQueue sender)
    {
        DBusException full = sender.Full();
        if (!connection.IsBus)
        {
            sender.Disconnect(full);
        }

        return full;
    }

    private static List<SendQueue> FindAudience(Registration registration)
    {
        HashSet<SendQueue> audience = [registration.Export.Host.Connection.Link.Sender];
        foreach (DBusConnection connection in registration.Stub.Connections)
        {
            audience.Add(connection.Link.Sender);
        }

        if (PeersByTarget.TryGetValue(registration.Stub.Target, out Dictionary<DBusConnection, int>? peers))
        {
            lock (peers)
            {
                foreach (DBusConnection peer in peers.Keys)
                {
                    audience.Add(peer.Link.Sender);
                }
            }
        }

        return [.. audience];
    }
}
