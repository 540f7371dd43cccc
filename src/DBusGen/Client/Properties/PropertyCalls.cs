using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The client side of <c>org.freedesktop.DBus.Properties</c>.</summary>
internal static class PropertyCalls
{
    public static Variant ReadVariant(ref DBusReader reader) => reader.ReadVariant();

    /// <summary>Answers from the store if it can; otherwise blocks, and keeps the answer there.</summary>
    public static Variant Get(RemoteObject remote, PropertyDescriptor property, PropertyStore? store) =>
        store is not null && store.TryGet(property.Name, out Variant cached) ? cached : Fetch(remote, property, store);

    public static ValueTask<Variant> GetAsync(RemoteObject remote, PropertyDescriptor property, DBusCallContext call)
    {
        using OutgoingCall request = Begin(remote, StandardMembers.Get, property, call, null);
        return request.CallAsync(ReadVariant);
    }

    /// <summary>Starts a call that only lacks the value.</summary>
    public static OutgoingCall BeginSet(RemoteObject remote, PropertyDescriptor property, DBusCallContext call)
    {
        OutgoingCall request = Begin(remote, StandardMembers.Set, property, call, null);
        request.Writer.Argument = property.ClrName;
        request.Writer.BeginVariant(TypeNode.Of(property.Signature));
        return request;
    }

    public static async Task<PropertyBag> GetAllAsync(RemoteObject remote, DBusCallContext call)
    {
        Dictionary<string, Dictionary<string, Variant>> values = [];
        foreach (string name in remote.Contract.Interfaces)
        {
            if (remote.Contract.HasReadableProperties(name))
            {
                await remote
                    .ObserveAsync(StandardMembers.GetAll, [name], call, reply =>
                        values[name] = reply.Read(StandardShapes.ReadProperties, out _)
                    )
                    .ConfigureAwait(false);
            }
        }

        return new PropertyBag(remote, values);
    }

    private static Variant Fetch(RemoteObject remote, PropertyDescriptor property, PropertyStore? store)
    {
        long since = store?.Now ?? 0;
        Action<Frame>? keep = store is null
            ? null
            : RemoteObject.OnReturn(StandardMembers.Get, reply => store.Fill(property.Name, reply.Read(ReadVariant, out _), since));
        using OutgoingCall request = Begin(remote, StandardMembers.Get, property, default, keep);
        return request.Call(ReadVariant);
    }

    private static OutgoingCall Begin(
        RemoteObject remote,
        MethodDescriptor method,
        PropertyDescriptor property,
        DBusCallContext call,
        Action<Frame>? observer
    )
    {
        OutgoingCall request = remote.BeginCall(method, call, observer);
        request.Writer.WriteString(property.Interface);
        request.Writer.WriteString(property.Name);
        return request;
    }
}
