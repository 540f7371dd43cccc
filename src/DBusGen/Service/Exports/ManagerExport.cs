using DBusGen.CompilerServices;
using Interfaces = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;

namespace DBusGen;

/// <summary>The service side of <c>org.freedesktop.DBus.ObjectManager</c>.</summary>
internal sealed class ManagerExport(ObjectHost host, ObjectPath path) : Export(host, path, null)
{
    // Ends the walk of a subtree that lists children for ever.
    private const int MaxSubtreeDepth = 256;

    private readonly byte[] _objectFields = HeaderFields.ForObject(null, path);

    public override string? FindConflict(Export other) => other is ManagerExport ? "an object manager" : null;

    public void AnnounceAdded(StubExport export)
    {
        Interfaces interfaces = [];
        long[] changesBefore = Array.ConvertAll(export.Registrations, static registration => registration.Stub.Announcer.ChangeCount);
        foreach (Registration registration in export.Registrations)
        {
            var listing = new PropertyListing(registration, "");
            listing.ReadReady(new DBusCallContext { Path = export.Path }, skipFailures: true);
            listing.AddByInterface(interfaces);
        }

        Host.FlushChanges();
        Host.Emit(StandardMembers.InterfacesAdded, _objectFields, interfaces, (writer, value) =>
        {
            writer.WriteObjectPath(export.Path);
            StandardShapes.WriteInterfaces(writer, value);
        });

        // A change made meanwhile was announced before clients knew the object, and the values above may be older.
        for (int i = 0; i < changesBefore.Length; i++)
        {
            if (export.Registrations[i].Stub.Announcer is var announcer && announcer.ChangeCount != changesBefore[i])
            {
                announcer.AnnounceNamed(null);
            }
        }
    }

    public void AnnounceRemoved(StubExport export)
    {
        List<string> names = [];
        Array.ForEach(export.Registrations, registration => names.AddRange(registration.Stub.Contract.Interfaces));
        Host.Emit(StandardMembers.InterfacesRemoved, _objectFields, names, (writer, value) =>
        {
            writer.WriteObjectPath(export.Path);
            StandardShapes.WriteNames(writer, value);
        });
    }

    public void ListObjects(IncomingCall call)
    {
        List<PropertyListing> listings = [];
        CollectBelow(Path, Host.Tree.Find(Path), listings, 0);
        call.Enter(this, Path, null);
        PropertyListing.Answer(call, listings, skipFailures: true, static (writer, all) =>
        {
            Dictionary<string, Interfaces> objects = [];
            foreach (PropertyListing listing in all)
            {
                // An object that went while its properties were read has already been announced as gone.
                if (!listing.Registration.Export.IsDisposed)
                {
                    string path = listing.Registration.Path.Value;
                    listing.AddByInterface(objects.TryGetValue(path, out Interfaces? interfaces) ? interfaces : objects[path] = []);
                }
            }

            StandardShapes.WriteObjects(writer, objects);
        });
    }

    private void CollectBelow(ObjectPath parent, TreeMatch match, List<PropertyListing> listings, int subtreeDepth)
    {
        if (subtreeDepth > MaxSubtreeDepth)
        {
            throw new InvalidOperationException($"A subtree lists children more than {MaxSubtreeDepth} levels deep.");
        }

        foreach (string name in Host.Tree.ListChildren(parent, match))
        {
            ObjectPath path = parent.Append(name);
            TreeMatch child = Host.Tree.Find(path);
            Array.ForEach(child.Resolve(path), registration => listings.Add(new PropertyListing(registration, "")));
            CollectBelow(path, child, listings, child.Node is null ? subtreeDepth + 1 : 0);
        }
    }
}
