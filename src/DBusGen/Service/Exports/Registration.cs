using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>A stub at a path.</summary>
internal sealed class Registration(Export export, DBusStubBase stub, ObjectPath path)
{
    public Export Export { get; } = export;

    public DBusStubBase Stub { get; } = stub ?? throw new ArgumentException("A stub is null.", nameof(stub));

    public ObjectPath Path { get; } = path;

    public byte[] ObjectFields => field ??= HeaderFields.ForObject(null, Path);

    /// <summary>The property changes that have yet to be sent. Hold the outbox's lock to use them.</summary>
    public PendingChanges PendingChanges => field ??= new PendingChanges(this);

    public static Registration[] CreateAll(Export export, IEnumerable<DBusStubBase> stubs, ObjectPath path)
    {
        Registration[] registrations = [];
        foreach (DBusStubBase stub in stubs)
        {
            var registration = new Registration(export, stub, path);
            if (registration.FindSharedInterface(registrations) is { } name)
            {
                throw new ArgumentException($"The interface {name} is given twice.", nameof(stubs));
            }

            registrations = [.. registrations, registration];
        }

        return registrations;
    }

    public void ReportAnnouncedWithoutValue(PropertyDescriptor property, Exception error) =>
        Export.Host.Connection.Errors.Report($"The property {property.Interface}.{property.Name} was announced without its value.", error);

    public string? FindSharedInterface(Registration[] others)
    {
        foreach (string name in Stub.Contract.Interfaces)
        {
            foreach (Registration other in others)
            {
                if (other.Stub.Contract.Has(name))
                {
                    return name;
                }
            }
        }

        return null;
    }
}
