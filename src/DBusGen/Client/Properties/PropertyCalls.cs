using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The client side of <c>org.freedesktop.DBus.Properties</c>.</summary>
internal static class PropertyCalls
{
    public static T Get<T>(RemoteObject remote, PropertyDescriptor property, ReadValue<T> read)
    {
        using OutgoingCall request = BeginGet(remote, property, default, null);
        return request.Call(read);
    }

    /// <summary>Blocks for a value and answers with what the mirror then holds, so that no later read of it gives an older one.</summary>
    public static T GetThroughMirror<T>(RemoteObject remote, PropertyDescriptor property, MirroredInterface state, ReadValue<T> read)
    {
        // The mirror refuses a reply if another request's got there first, or if the object was replaced meanwhile.
        const int MaxAttempts = 3;

        RankedLock gate = remote.Connection.Subscriptions.Gate;
        long startedAt = 0;
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            long askedAt = state.Mirror.LockAndTick();
            startedAt = attempt == 0 ? askedAt : startedAt;
            using (OutgoingCall request = BeginGet(remote, property, default, reply => Keep(remote, property, state, askedAt, reply)))
            {
                request.Call(StandardShapes.SkipBody);
            }

            bool isKnown;
            PropertyValue known;
            using (gate.Enter())
            {
                isKnown = state.TryGetSince(property.Name, startedAt, out known) && known.Suits(property);
            }

            if (isKnown)
            {
                return known.Decode(property, read);
            }
        }

        return Get(remote, property, read);
    }

    /// <summary>Fetches a value for the mirror, or the news that the object has no such property at present.</summary>
    public static async Task LoadAsync(RemoteObject remote, PropertyDescriptor property, MirroredInterface state, DBusCallContext call)
    {
        RankedLock gate = remote.Connection.Subscriptions.Gate;
        long askedAt = state.Mirror.LockAndTick();
        string? errorName = null;
        ValueTask<object?> reply = ObserveGetAsync(remote, property, call, Observe);
        try
        {
            await reply.ConfigureAwait(false);
        }
        catch (Exception) when (GetReply.MeansAbsent(errorName))
        {
            // The property is absent, which is recorded below.
        }
        catch (DBusException error) when (PropertyListings.MeansNoSuchObject(error))
        {
            PropertyListings.NoteNoSuchObject(remote, state, askedAt);
            throw;
        }

        if (errorName == DBusErrors.InvalidArgs)
        {
            // GDBus also answers InvalidArgs for a missing interface. GetAll tells the cases apart: it throws only if the interface is
            // missing.
            await PropertyListings.LoadAsync(remote, state, call).ConfigureAwait(false);
        }

        if (errorName is not null)
        {
            using (gate.Enter())
            {
                state.ApplyAbsence(property.Name, askedAt);
            }
        }

        void Observe(Frame frame)
        {
            errorName = frame.Text(HeaderField.ErrorName);
            if (errorName is null)
            {
                Keep(remote, property, state, askedAt, frame);
            }
        }
    }

    public static ValueTask<T> GetAsync<T>(RemoteObject remote, PropertyDescriptor property, ReadValue<T> read, DBusCallContext call)
    {
        using OutgoingCall request = BeginGet(remote, property, call, null);
        return request.CallAsync(read);
    }

    /// <summary>Asks for a value, and leaves the reply to an observer on the reader.</summary>
    public static ValueTask<object?> ObserveGetAsync(
        RemoteObject remote,
        PropertyDescriptor property,
        DBusCallContext call,
        Action<Frame> observer
    )
    {
        using OutgoingCall request = BeginGet(remote, property, call, observer);
        return request.CallAsync(StandardShapes.SkipBody);
    }

    /// <summary>Starts a call that only lacks the value.</summary>
    public static OutgoingCall BeginSet(RemoteObject remote, PropertyDescriptor property, DBusCallContext call)
    {
        OutgoingCall request = Begin(remote.BeginCall(StandardMembers.Set, call), property);
        request.Writer.Argument = property.ClrName;
        request.Writer.BeginVariant(property.Type);
        return request;
    }

    public static async Task<T> GetAllAsync<T>(DBusProxyBase proxy, Func<PropertyBag, T> create, DBusCallContext call)
    {
        var bag = new PropertyBag(proxy);
        try
        {
            Contract contract = proxy.Remote.Contract;
            foreach (string name in contract.Interfaces)
            {
                if (contract.HasReadableProperties(name))
                {
                    await bag.LoadAsync(name, call).ConfigureAwait(false);
                }
            }

            return create(bag);
        }
        finally
        {
            bag.Release();
        }
    }

    private static void Keep(RemoteObject remote, PropertyDescriptor property, MirroredInterface state, long askedAt, Frame reply)
    {
        if (!GetReply.For(property).Takes(reply))
        {
            return;
        }

        ReceivedProperty? received = GetReply.For(property).HasValue(reply) ? GetReply.For(property).ReadAsSent(reply) : null;
        using (remote.Connection.Subscriptions.Gate.Enter())
        {
            if (received is { } value)
            {
                state.ApplyValue(value, askedAt);
            }
            else
            {
                state.ApplyAbsence(property.Name, askedAt);
            }
        }
    }

    private static OutgoingCall BeginGet(RemoteObject remote, PropertyDescriptor property, DBusCallContext call, Action<Frame>? observer) =>
        Begin(remote.BeginCall(StandardMembers.Get, call, observer, GetReply.For(property)), property);

    private static OutgoingCall Begin(OutgoingCall request, PropertyDescriptor property)
    {
        request.Writer.WriteBytes(property.EncodedKey);
        return request;
    }
}
