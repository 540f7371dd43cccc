using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The service side of <c>org.freedesktop.DBus.ObjectManager</c>.</summary>
internal sealed class ManagerExport(ObjectHost host, ObjectPath path) : Export(host, path, null)
{
    // Ends the walk of a subtree that lists children for ever.
    private const int MaxSubtreeDepth = 256;

    private readonly byte[] _objectFields = HeaderFields.ForObject(null, path);

    public override string? FindConflict(Export other) => other is ManagerExport ? "an object manager" : null;

    public void AnnounceAdded(StubExport export, PropertyListing listing) =>
        Announce(StandardMembers.InterfacesAdded, export, listing.WriteInterfaces);

    public void AnnounceRemoved(StubExport export)
    {
        List<string> names = [];
        Array.ForEach(export.Registrations, registration => names.AddRange(registration.Stub.Contract.Interfaces));
        Announce(StandardMembers.InterfacesRemoved, export, writer => StandardShapes.WriteNames(writer, [.. names]));
    }

    public void ListObjects(IncomingCall call)
    {
        using var registrations = new PooledList<Registration>();
        CollectBelow(Path, Host.Tree.Find(Path), registrations, 0);
        call.Enter(this, Path, null);
        new PropertyListing(Host, registrations.Items, "").Answer(call, static (writer, listing) => listing.WriteObjects(writer));
    }

    private void Announce(SignalDescriptor signal, StubExport export, Action<DBusWriter> writeInterfaces)
    {
        OutgoingMessage message = Outbox.BeginSignal(signal, _objectFields);
        try
        {
            message.Writer.WriteObjectPath(export.Path);
            writeInterfaces(message.Writer);
            Host.Outbox.Emit(this, signal, ref message);
        }
        finally
        {
            message.Dispose();
        }
    }

    /// <summary>Where no subtree has a say, the tree's nodes tell all, and no paths have to be made.</summary>
    private void CollectExportedBelow(ObjectNode? parent, PooledList<Registration> registrations)
    {
        foreach (ObjectNode node in Host.Tree.ListChildNodes(parent))
        {
            if (node.Subtree is { } subtree)
            {
                var match = new TreeMatch(node, subtree, null);
                registrations.AddRange(match.Resolve(subtree.Path));
                CollectBelow(subtree.Path, match, registrations, 0);
            }
            else
            {
                registrations.AddRange(node.Registrations);
                CollectExportedBelow(node, registrations);
            }
        }
    }

    private void CollectBelow(ObjectPath parent, TreeMatch match, PooledList<Registration> registrations, int subtreeDepth)
    {
        if (match.Subtree is null)
        {
            CollectExportedBelow(match.Node, registrations);
            return;
        }

        if (subtreeDepth > MaxSubtreeDepth)
        {
            throw new InvalidOperationException($"A subtree lists children more than {MaxSubtreeDepth} levels deep.");
        }

        foreach (string name in Host.Tree.ListChildren(parent, match))
        {
            ObjectPath path = parent.Append(name);
            TreeMatch child = Host.Tree.Find(path);
            registrations.AddRange(child.Resolve(path));
            CollectBelow(path, child, registrations, child.Node is null ? subtreeDepth + 1 : 0);
        }
    }
}
