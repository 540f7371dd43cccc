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
        string? errorName = null;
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
        catch (Exception) when (errorName == DBusErrors.InvalidArgs)
        {
            // BlueZ and GDBus say this of a missing property, but also of a missing interface. Only the latter fails a listing.
            await LoadAllAsync(remote, state, call).ConfigureAwait(false);
            return false;
        }
        catch (Exception) when (IsUnknownProperty(errorName))
        {
            return false;
        }

        void Observe(Frame frame)
        {
            errorName = frame.Text(HeaderField.ErrorName);
            keep(frame);
        }
    }

    /// <summary>Fetches all of an interface's values for the mirror.</summary>
    public static Task LoadAllAsync(RemoteObject remote, MirroredInterface state, DBusCallContext call)
    {
        Lock gate = remote.Connection.Subscriptions.Gate;
        long askedAt;
        lock (gate)
        {
            askedAt = state.Mirror.Tick();
        }

        return remote.ObserveAsync(StandardMembers.GetAll, [state.Name], call, reply =>
        {
            ReceivedProperty[] properties = reply.Read(ReceivedProperties.ReadAll, out _);
            lock (gate)
            {
                state.ApplyListing(properties, askedAt);
            }
        });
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

    /// <summary>Some services put this error under a name of their own.</summary>
    private static bool IsUnknownProperty(string? errorName) => errorName?.EndsWith(".UnknownProperty", StringComparison.Ordinal) == true;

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
