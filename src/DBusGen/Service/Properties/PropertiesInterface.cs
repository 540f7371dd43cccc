using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The service side of <c>org.freedesktop.DBus.Properties</c>.</summary>
internal static class PropertiesInterface
{
    public static bool TryAnswer(ObjectHost host, IncomingCall call, TreeMatch match, Registration[] registrations)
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
        if (getAll)
        {
            RequireInterface(call, match, registrations, interfaceName);
            GetAll(host, call, FindWith(registrations, interfaceName), interfaceName);
            return true;
        }

        foreach (Registration registration in registrations)
        {
            if (registration.Stub.Contract.FindProperty(interfaceName, name) is >= 0 and var index)
            {
                Access(call, registration, index, set);
                return true;
            }
        }

        RequireInterface(call, match, registrations, interfaceName);
        throw new DBusException(
            DBusErrors.UnknownProperty,
            $"The object {call.Frame.Path} has no property {DisplayText.Quote(name)} in {DisplayText.Quote(interfaceName)}."
        );
    }

    private static void RequireInterface(IncomingCall call, TreeMatch match, Registration[] registrations, string name)
    {
        if (name.Length > 0 && !ObjectHost.HasInterface(match, registrations, name))
        {
            throw ObjectHost.UnknownInterface(call, name);
        }
    }

    private static void Access(IncomingCall call, Registration registration, int index, bool set)
    {
        call.Enter(registration.Export, registration.Path, registration.Stub.Contract.Errors);
        PropertyDescriptor property = registration.Stub.Contract.Properties[index];
        if (set && !property.CanWrite)
        {
            throw new DBusException(DBusErrors.PropertyReadOnly, $"The property {property.Interface}.{property.Name} is read-only.");
        }

        if (!set && !property.CanRead)
        {
            throw new DBusException(DBusErrors.AccessDenied, $"The property {property.Interface}.{property.Name} is write-only.");
        }

        if (!set && registration.Export.AdmitsAtOnce)
        {
            Get(call, registration, index);
        }
        else
        {
            AccessIfAllowed(call, registration, index, set);
        }
    }

    private static void AccessIfAllowed(IncomingCall call, Registration registration, int index, bool set)
    {
        PropertyDescriptor property = registration.Stub.Contract.Properties[index];
        DBusAccessKind kind = set ? DBusAccessKind.SetProperty : DBusAccessKind.GetProperty;
        Action<IncomingCall> proceed = set ? allowed => Set(allowed, registration, index) : allowed => Get(allowed, registration, index);
        registration.Export.Host.Admit(call, registration, kind, property.Interface, property.Name, proceed);
    }

    private static void Get(IncomingCall call, Registration registration, int index)
    {
        if (registration.Stub.Contract.Properties[index].IsAsync)
        {
            call.Await(ReadAsync(registration, index, call.Context), static (writer, value) => writer.WriteVariant(value));
            return;
        }

        // The getter runs before the reply is begun, as a handler does, so that its exceptions and changes are treated alike.
        var scratch = DBusWriter.Rent(WireLayout.NativeOrder);
        try
        {
            RequirePresent(registration, index, registration.Stub.WriteValue(index, scratch));
            if (registration.Stub.AnnouncerIfAny is { } announcer)
            {
                PropertyDescriptor property = registration.Stub.Contract.Properties[index];
                announcer.OnValueRead(
                    index,
                    announcer.IsBeingAnnounced(index) ? PropertyEncoder.Encode(property, scratch.ReadBack(0).ReadVariant()) : default
                );
            }

            call.Return(scratch, CopyVariant);
        }
        finally
        {
            scratch.Recycle();
        }
    }

    /// <summary>Descriptors are numbered for each message, so a value that has any is written anew.</summary>
    private static void CopyVariant(DBusWriter reply, DBusWriter scratch)
    {
        if (scratch.HandleCount > 0)
        {
            reply.WriteVariant(scratch.ReadBack(0).ReadVariant());
        }
        else
        {
            reply.WriteBytes(scratch.Written);
        }
    }

    private static async ValueTask<Variant> ReadAsync(Registration registration, int index, DBusCallContext context)
    {
        Variant value = await registration.Stub.GetValueAsync(index, context).ConfigureAwait(false);
        registration.Stub.AnnouncerIfAny?.OnValueRead(index, default);
        RequirePresent(registration, index, value.Type != DBusType.Invalid);
        return value;
    }

    private static void RequirePresent(Registration registration, int index, bool hasValue)
    {
        // The object was unexported meanwhile. Answer UnknownObject, or the client could take the value for that of a new object at this
        // path.
        if (registration.Export.IsDisposed)
        {
            throw IncomingCall.UnknownObject(registration.Path);
        }

        PropertyDescriptor property = registration.Stub.Contract.Properties[index];
        if (property.IsOptional && !hasValue)
        {
            throw new DBusException(
                DBusErrors.UnknownProperty,
                $"The object {registration.Path} has no {property.Interface}.{property.Name} at present."
            );
        }
    }

    private static void Set(IncomingCall call, Registration registration, int index)
    {
        Variant value = ReadNewValue(call, registration.Stub.Contract.Properties[index]);

        // Not through the outbox's BeginHandler, which knows nothing of a subtree's stubs: their setters' changes are gathered too.
        using HandlerRun.Scope run = HandlerRun.Begin(registration.Export.Host.Outbox, call);
        call.Await(registration.Stub.Announcer.SetAsync(registration, index, value, call.Context));
    }

    private static Variant ReadNewValue(IncomingCall call, PropertyDescriptor property)
    {
        DBusReader reader = call.BeginArguments();
        reader.Skip("ss");
        Variant received = reader.ReadVariant();
        call.EndArguments(ref reader);
        return property.Fit(received)
            ?? throw new DBusException(DBusErrors.InvalidArgs, property.DescribeMismatch(received.Signature.Value));
    }

    private static Registration[] FindWith(Registration[] registrations, string interfaceName) =>
        interfaceName.Length == 0 || (registrations is [var only] && only.Stub.Contract.Has(interfaceName))
            ? registrations
            : Array.FindAll(registrations, registration => registration.Stub.Contract.Has(interfaceName));

    private static void GetAll(ObjectHost host, IncomingCall call, Registration[] registrations, string interfaceName)
    {
        if (registrations is [var first, ..])
        {
            call.Enter(first.Export, first.Path, first.Stub.Contract.Errors);
        }

        new PropertyListing(host, registrations, interfaceName).Answer(call, static (writer, listing) => listing.WriteProperties(writer));
    }
}
