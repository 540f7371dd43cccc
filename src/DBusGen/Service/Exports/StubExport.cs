namespace DBusGen;

/// <summary>Stubs that were exported together at one path.</summary>
internal sealed class StubExport : Export
{
    public StubExport(ObjectHost host, ObjectPath path, IEnumerable<DBusStubBase> stubs, DBusExportOptions? options)
        : base(host, path, options)
    {
        Registrations = Registration.CreateAll(this, stubs, path) is { Length: > 0 } all
            ? all
            : throw new ArgumentException("There is no stub to export.", nameof(stubs));
    }

    public Registration[] Registrations { get; }

    public override string? FindConflict(Export other)
    {
        foreach (Registration registration in other is StubExport ? Registrations : [])
        {
            if (registration.FindSharedInterface(((StubExport)other).Registrations) is { } name)
            {
                return $"the interface {name}";
            }
        }

        return null;
    }

    protected override void Opened()
    {
        Array.ForEach(Registrations, static registration => registration.Stub.AddRegistration(registration));
        Host.Tree.FindManagersAbove(Path)?.ForEach(manager => manager.AnnounceAdded(this));
    }

    protected override void Closing()
    {
        Array.ForEach(Registrations, static registration => registration.Stub.RemoveRegistration(registration));
        if (!Host.Connection.IsDisposed)
        {
            Host.FlushChanges();
            Host.Tree.FindManagersAbove(Path)?.ForEach(manager => manager.AnnounceRemoved(this));
        }
    }
}
