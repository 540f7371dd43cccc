using System.Collections.Concurrent;

namespace DBusGen.Testing.Memory;

/// <summary>The buses that <c>memory</c> addresses name.</summary>
internal static class MemoryAddresses
{
    private static readonly ConcurrentDictionary<string, Func<DBusAddress, Transport>> Buses = [];

    public static void Add(string id, Func<DBusAddress, Transport> accept)
    {
        Buses[id] = accept;
        Dialer.ConnectInMemory = Connect;
    }

    public static void Remove(string id) => Buses.TryRemove(id, out _);

    private static Transport Connect(DBusAddress address) =>
        Buses.TryGetValue(address["id"] ?? throw address.Unusable("needs an id"), out Func<DBusAddress, Transport>? accept)
            ? accept(address)
            : throw new IOException("The bus has been disposed, or belongs to another process.");
}
