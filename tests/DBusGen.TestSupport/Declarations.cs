using DBusGen.Introspection;

namespace DBusGen.TestSupport;

/// <summary>
/// Compares what we declare with what a service says of itself. It needs no test framework, so it also runs as native code.
/// </summary>
public static class Declarations
{
    /// <summary>Gives the interfaces of a stub, as its introspection has them.</summary>
    public static async Task<IntrospectionInterface> DescribeAsync(DBusStubBase stub)
    {
        var (service, client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            // A subtree's stub is not attached to its implementation, which may therefore be a proxy that leads nowhere.
            service.ExportSubtree("/declared", _ => [stub]);
            return (await IntrospectAsync(client, null, "/declared")).Single();
        }
    }

    /// <summary>Gives an object's interfaces, without the standard ones.</summary>
    public static async Task<IntrospectionInterface[]> IntrospectAsync(DBusConnection connection, string? destination, ObjectPath path)
    {
        using DBusMessage reply = await connection.CallAsync(
            DBusMessage.CreateCall(destination, path, "org.freedesktop.DBus.Introspectable", "Introspect")
        );
        IntrospectionNode node = IntrospectionNode.Parse(reply.ReadBody()[0].GetString());
        return [.. node.Interfaces.Where(found => !found.Name.StartsWith("org.freedesktop.DBus.", StringComparison.Ordinal))];
    }

    /// <summary>Lists each member that we declare, and that the service lacks or has in another form.</summary>
    public static string[] FindMisfits(IntrospectionInterface ours, IEnumerable<IntrospectionInterface> theirs) =>
        [.. ListMembers(ours).Except(theirs.Where(other => other.Name == ours.Name).SelectMany(ListMembers))];

    private static IEnumerable<string> ListMembers(IntrospectionInterface described) =>
        [
            .. described.Methods.Select(method => $"{described.Name}.{method.Name}({method.InSignature}) {method.OutSignature}".Trim()),
            .. described.Signals.Select(signal => $"{described.Name}.{signal.Name} signal {signal.Signature}".Trim()),
            .. ListProperties(described, IntrospectionAccess.Read),
            .. ListProperties(described, IntrospectionAccess.Write),
        ];

    private static IEnumerable<string> ListProperties(IntrospectionInterface described, IntrospectionAccess access) =>
        described
            .Properties.Where(property => property.Access.HasFlag(access))
            .Select(property => $"{described.Name}.{property.Name} {access} {property.Signature}");
}
