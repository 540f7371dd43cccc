using DBusGen.Validation;

namespace DBusGen;

/// <summary>Objects that exist only for the call that asks for them.</summary>
internal sealed class SubtreeExport(
    ObjectHost host,
    ObjectPath root,
    Func<ObjectPath, IEnumerable<DBusStubBase>?> resolve,
    Func<ObjectPath, IEnumerable<string>>? listChildren,
    DBusExportOptions? options
) : Export(host, root, options)
{
    public override string? FindConflict(Export other) => other is SubtreeExport ? "a subtree" : null;

    public Registration[] Resolve(ObjectPath path) => resolve(path) is { } stubs ? Registration.CreateAll(this, stubs, path) : [];

    public void AddChildren(ObjectPath path, HashSet<string> names)
    {
        foreach (string name in listChildren?.Invoke(path) ?? [])
        {
            names.Add(
                name is { Length: > 0 } && !name.Contains('/') && NameRules.CheckPath("/" + name) is null
                    ? name
                    : throw new InvalidOperationException(
                        $"The child {DisplayText.Quote(name ?? "")} of {path} is not a path element: it may only contain A-Z, a-z, 0-9 and '_'."
                    )
            );
        }
    }

    protected override void Opening()
    {
        using (Host.Outbox.Gate.Enter())
        {
            // Mark the paths as vacated already: a later export below this root replaces one of the subtree's objects, even while the
            // subtree stays.
            Host.Vacated.AddSubtree(Path);
            Publish();
        }
    }
}
