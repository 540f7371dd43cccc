using System.ComponentModel;
using PropertyDescriptor = DBusGen.CompilerServices.PropertyDescriptor;

namespace DBusGen;

/// <summary>Turns a stub's property changes, local or remote, into one announcement each.</summary>
internal sealed class PropertyAnnouncer(DBusStubBase stub)
{
    private readonly Lock _gate = new();

    // Getters run outside the lock, as user code must. A ticket taken before each read orders racing announcements:
    // the highest ticket's read began after every change that took a lower one, so its value is the one to keep.
    private readonly long[] _lastTickets = new long[stub.Contract.Properties.Length];
    private long _tickets;

    public long ChangeCount => Volatile.Read(ref _tickets);

    public void OnPropertyChanged(object? sender, PropertyChangedEventArgs change) => AnnounceNamed(change.PropertyName);

    /// <summary>Announces the property of a C# name; null or empty means all.</summary>
    public void AnnounceNamed(string? clrName)
    {
        Registration[] registrations = stub.Registrations;
        PropertyDescriptor[] properties = stub.Contract.Properties;
        for (int i = 0; i < properties.Length && registrations.Length > 0; i++)
        {
            if (properties[i].Announces && (string.IsNullOrEmpty(clrName) || properties[i].ClrName == clrName))
            {
                long ticket = Interlocked.Increment(ref _tickets);
                Record(
                    registrations,
                    i,
                    ticket,
                    properties[i].EmitsChanged == DBusEmitsChanged.True ? TryRead(registrations[0], i, report: true) : default
                );
            }
        }

        SendUnlessGathering(registrations);
    }

    /// <summary>Sets a property for a caller, and announces it unless the object did so itself or nothing changed.</summary>
    public async Task SetAsync(Registration registration, int index, Variant value, DBusCallContext context)
    {
        PropertyDescriptor property = stub.Contract.Properties[index];
        long ticketBefore = Volatile.Read(ref _lastTickets[index]);
        Variant before = property.Announces ? TryRead(registration, index, report: false) : default;
        await stub.SetValueAsync(index, value, context).ConfigureAwait(false);
        if (!property.Announces || Volatile.Read(ref _lastTickets[index]) != ticketBefore)
        {
            return;
        }

        // The setter may have rounded or clamped the value, so the getter has the last word.
        long ticket = Interlocked.Increment(ref _tickets);
        Variant after =
            property.IsAsync && property.EmitsChanged == DBusEmitsChanged.True
                ? await stub.GetValueAsync(index, context).ConfigureAwait(false)
                : TryRead(registration, index, report: true);
        if (before.Type == DBusType.Invalid || after != before)
        {
            Registration[] exported = stub.Registrations;
            Registration[] registrations = registration.Export is SubtreeExport ? [.. exported, registration] : exported;
            Record(registrations, index, ticket, property.EmitsChanged == DBusEmitsChanged.True ? after : default);
            SendUnlessGathering(registrations);
        }
    }

    private static void SendUnlessGathering(Registration[] registrations)
    {
        foreach (Registration registration in registrations)
        {
            registration.Export.Host.Changes.SendUnlessGathering(registration.Export);
        }
    }

    /// <summary>Returns no value, which is announced as an invalidation, if the getter takes time or throws.</summary>
    private Variant TryRead(Registration registration, int index, bool report)
    {
        PropertyDescriptor property = stub.Contract.Properties[index];
        try
        {
            return property.IsAsync ? default : stub.GetReadyValue(index, new DBusCallContext { Path = registration.Path });
        }
        catch (Exception error)
        {
            if (report)
            {
                registration.Export.Host.Connection.Errors.Report(
                    $"The property {property.Interface}.{property.Name} was announced without its value.",
                    error
                );
            }

            return default;
        }
    }

    private void Record(Registration[] registrations, int index, long ticket, Variant value)
    {
        lock (_gate)
        {
            if (ticket > _lastTickets[index])
            {
                _lastTickets[index] = ticket;
                foreach (Registration registration in registrations)
                {
                    registration.Export.Host.Changes.Record(registration, stub.Contract.Properties[index], value);
                }
            }
        }
    }
}
