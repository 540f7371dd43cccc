using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The service side of <c>org.freedesktop.DBus.Properties</c>.</summary>
internal static class PropertiesInterface
{
    public static bool TryAnswer(IncomingCall call, TreeMatch match, Registration[] registrations)
    {
        bool getAll = call.TryBind(StandardMembers.GetAll);
        bool set = !getAll && call.TryBind(StandardMembers.Set);
        if (!getAll && !set && !call.TryBind(StandardMembers.Get))
        {
            return false;
        }

        DBusReader reader = call.BeginArguments();
        string interfaceName = reader.ReadString();
        string name = getAll ? "" : reader.ReadString();
        if (set)
        {
            // Only checked for now: decoding costs memory and descriptors, which a caller who will be denied must not get.
            reader.SkipVariant();
        }

        call.EndArguments(ref reader);
        if (interfaceName.Length > 0 && !ObjectHost.HasInterface(match, registrations, interfaceName))
        {
            throw ObjectHost.UnknownInterface(call, interfaceName);
        }

        if (getAll)
        {
            GetAll(
                call,
                Array.FindAll(registrations, registration => interfaceName.Length == 0 || registration.Stub.Contract.Has(interfaceName)),
                interfaceName
            );
            return true;
        }

        foreach (Registration registration in registrations)
        {
            if (registration.Stub.Contract.FindProperty(interfaceName, name) is >= 0 and var index)
            {
                call.Enter(registration.Export, registration.Path, registration.Stub.Contract.Errors);
                Access(call, registration, index, set);
                return true;
            }
        }

        throw new DBusException(
            DBusErrors.UnknownProperty,
            $"The object {call.Frame.Path} has no property {DisplayText.Quote(name)} in {DisplayText.Quote(interfaceName)}."
        );
    }

    private static void Access(IncomingCall call, Registration registration, int index, bool set)
    {
        DBusStubBase stub = registration.Stub;
        PropertyDescriptor property = stub.Contract.Properties[index];
        AuthorizationQueue authorizations = registration.Export.Host.Authorizations;
        if (!set)
        {
            authorizations.Require(
                property.CanRead
                    ? call
                    : throw new DBusException(DBusErrors.AccessDenied, $"The property {property.Interface}.{property.Name} is write-only."),
                registration,
                DBusAccessKind.GetProperty,
                property.Interface,
                property.Name,
                call => call.Await(stub.GetValueAsync(index, call.Context), static (writer, value) => writer.WriteVariant(value))
            );
            return;
        }

        authorizations.Require(
            property.CanWrite
                ? call
                : throw new DBusException(DBusErrors.PropertyReadOnly, $"The property {property.Interface}.{property.Name} is read-only."),
            registration,
            DBusAccessKind.SetProperty,
            property.Interface,
            property.Name,
            call => call.Await(stub.Announcer.SetAsync(registration, index, ReadNewValue(call, property), call.Context))
        );
    }

    private static Variant ReadNewValue(IncomingCall call, PropertyDescriptor property)
    {
        DBusReader reader = call.BeginArguments();
        reader.Skip("ss");
        Variant received = reader.ReadVariant();
        call.EndArguments(ref reader);
        return property.Fit(received) ?? throw new DBusException(DBusErrors.InvalidArgs, property.DescribeMismatch(received));
    }

    private static void GetAll(IncomingCall call, Registration[] registrations, string interfaceName)
    {
        if (registrations is [var first, ..])
        {
            call.Enter(first.Export, first.Path, first.Stub.Contract.Errors);
        }

        PropertyListing.Answer(
            call,
            [.. Array.ConvertAll(registrations, registration => new PropertyListing(registration, interfaceName))],
            skipFailures: false,
            static (writer, listings) =>
            {
                Dictionary<string, Variant> values = [];
                listings.ForEach(listing => listing.AddTo(_ => values));
                StandardShapes.WriteProperties(writer, values);
            }
        );
    }
}
