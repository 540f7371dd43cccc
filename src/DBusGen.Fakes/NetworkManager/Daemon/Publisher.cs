using Values = System.Collections.Generic.Dictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.NetworkWire;

/// <summary>Keeps the objects on the bus equal to the machine's state, for one run.</summary>
internal sealed class Publisher(Machine machine, ObjectTree tree)
{
    private readonly Dictionary<ObjectPath, BusInterface[]> _published = [];
    private readonly Methods _methods = new(machine, tree);

    public void Publish()
    {
        ILookup<ObjectPath, (string Interface, Values Values)> wanted = Properties
            .List(machine)
            .ToLookup(part => part.Path, part => (part.Interface, part.Values));

        // What is pointed to comes before the pointer, and goes after it.
        foreach (var parts in wanted.Where(parts => !_published.ContainsKey(parts.Key)))
        {
            BusInterface[] interfaces = [.. parts.Select(part => Create(parts.Key, part.Interface, part.Values))];
            _published[parts.Key] = interfaces;
            tree.Add(parts.Key, interfaces);
        }

        foreach (var parts in wanted)
        {
            foreach ((BusInterface published, (_, Values values)) in _published[parts.Key].Zip(parts))
            {
                published.Announce(values.Except(published.Values).ToDictionary());
            }
        }

        foreach (ObjectPath gone in _published.Keys.Where(path => !wanted.Contains(path)).ToArray())
        {
            _published.Remove(gone);
            tree.Remove(gone);
        }
    }

    public void Signal(ObjectPath path, string shortInterface, params ReadOnlySpan<Variant> values)
    {
        Publish();
        tree.Send(DBusMessage.CreateSignal(path, $"{Machine.Name}.{shortInterface}", "StateChanged", values));
    }

    private BusInterface Create(ObjectPath path, string shortInterface, Values values)
    {
        var part = new BusInterface(tree, path, $"{Machine.Name}.{shortInterface}".TrimEnd('.'));
        part.Announce(values);
        _methods.Attach(part, shortInterface, path);
        return part;
    }
}
