using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The client side of <c>org.freedesktop.DBus.Properties</c>.</summary>
internal static class PropertyCalls
{
    public static Variant ReadVariant(ref DBusReader reader) => reader.ReadVariant();

    public static Variant Get(RemoteObject remote, PropertyDescriptor property)
    {
        using OutgoingCall request = Begin(remote, StandardMembers.Get, property, default, null);
        return request.Call(ReadVariant);
    }

    /// <summary>Blocks for a value and answers with what the mirror then holds, so that no later read of it gives an older one.</summary>
    public static Variant GetThroughMirror(RemoteObject remote, PropertyDescriptor property, MirroredInterface state)
    {
        // The mirror refuses a reply if another request's got there first, or if the object was replaced meanwhile.
        const int MaxAttempts = 3;

        Lock gate = remote.Connection.Subscriptions.Gate;
        long startedAt = 0;
        for (int attempt = 1; ; attempt++)
        {
            long askedAt;
            lock (gate)
            {
                askedAt = state.Mirror.Tick();
            }

            startedAt = attempt == 1 ? askedAt : startedAt;
            using OutgoingCall request = Begin(remote, StandardMembers.Get, property, default, Keep(remote, property, state, askedAt));
            Variant answer = request.Call(ReadVariant);
            lock (gate)
            {
                if (state.TryGetSince(property.Name, startedAt, out Variant known))
                {
                    return known;
                }
            }

            if (attempt == MaxAttempts)
            {
                return answer;
            }
        }
    }

    /// <summary>Fetches a value for the mirror. Returns false if the object has no such property at present.</summary>
    public static async Task<bool> TryLoadAsync(
        RemoteObject remote,
        PropertyDescriptor property,
        MirroredInterface state,
        long askedAt,
        DBusCallContext call
    )
    {
        bool isAbsent = false;
        Action<Frame> keep = Keep(remote, property, state, askedAt);
        ValueTask<object?> reply;
        using (OutgoingCall request = Begin(remote, StandardMembers.Get, property, call, Observe))
        {
            reply = request.CallAsync(StandardShapes.SkipBody);
        }

        try
        {
            await reply.ConfigureAwait(false);
            return true;
        }
        catch (Exception) when (isAbsent)
        {
            return false;
        }

        void Observe(Frame frame)
        {
            isAbsent = frame.Type == DBusMessageType.Error && MeansAbsent(frame.Text(HeaderField.ErrorName)!);
            keep(frame);
        }
    }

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

    /// <summary>
    /// BlueZ and GDBus answer <c>InvalidArgs</c>, and some services put <c>UnknownProperty</c> under a name of their own.
    /// </summary>
    private static bool MeansAbsent(string errorName) =>
        errorName == DBusErrors.InvalidArgs || errorName.EndsWith(".UnknownProperty", StringComparison.Ordinal);

    private static Action<Frame> Keep(RemoteObject remote, PropertyDescriptor property, MirroredInterface state, long askedAt) =>
        RemoteObject.OnReturn(StandardMembers.Get, reply =>
        {
            ReceivedProperty received = reply.Read((ref reader) => ReceivedProperties.ReadValue(ref reader, property.Name), out _);
            lock (remote.Connection.Subscriptions.Gate)
            {
                state.ApplyValue(received, askedAt);
            }
        });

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
