using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Fetches all of an interface's values for the mirror.</summary>
internal static class PropertyListings
{
    public static async Task LoadAsync(RemoteObject remote, MirroredInterface state, DBusCallContext call)
    {
        long askedAt = state.Mirror.LockAndTick();
        try
        {
            await GetAllAsync(remote, state, call, properties => Apply(remote, state, properties, askedAt)).ConfigureAwait(false);
        }
        catch (DBusException error) when (MeansNoSuchObject(error))
        {
            NoteNoSuchObject(remote, state, askedAt);
            throw;
        }
    }

    /// <summary>
    /// Asks for each property by itself if <c>GetAll</c> fails or gives none. Some services lack that method, and in others one getter that
    /// fails makes it fail.
    /// </summary>
    public static async Task LoadOrAskForEachAsync(
        RemoteObject remote,
        MirroredInterface state,
        PropertyDescriptor[] wanted,
        DBusCallContext call
    )
    {
        long askedAt = state.Mirror.LockAndTick();
        bool isListed = false;
        try
        {
            await GetAllAsync(remote, state, call, ApplyUnlessEmpty).ConfigureAwait(false);
        }
        catch (DBusException error) when (IsServicesAnswer(error))
        {
            PropertyList found = error.ErrorName == DBusErrors.UnknownObject ? default : await AskForEachAsync().ConfigureAwait(false);
            if (found.Count > 0)
            {
                Apply(remote, state, found, askedAt);
                return;
            }

            if (MeansNoSuchObject(error))
            {
                NoteNoSuchObject(remote, state, askedAt);
            }

            throw;
        }

        if (!isListed)
        {
            Apply(remote, state, await AskForEachAsync().ConfigureAwait(false), askedAt);
        }

        void ApplyUnlessEmpty(PropertyList properties)
        {
            isListed = properties.Count > 0;
            if (isListed)
            {
                Apply(remote, state, properties, askedAt);
            }
        }

        // One at a time, so that the load still takes only one of the bus's slots.
        async Task<PropertyList> AskForEachAsync()
        {
            List<ReceivedProperty> found = [];
            foreach (PropertyDescriptor property in wanted)
            {
                await AskAsync(remote, property, call, found).ConfigureAwait(false);
            }

            return PropertyList.Of(found);
        }
    }

    /// <summary>GDBus answers <c>UnknownMethod</c> for a missing object, and <c>InvalidArgs</c> for a missing interface.</summary>
    public static bool MeansNoSuchObject(DBusException error) =>
        error.ErrorName is DBusErrors.UnknownObject or DBusErrors.UnknownInterface or DBusErrors.UnknownMethod or DBusErrors.InvalidArgs;

    public static void NoteNoSuchObject(RemoteObject remote, MirroredInterface state, long askedAt)
    {
        using (remote.Connection.Subscriptions.Gate.Enter())
        {
            state.ApplyNoSuchObject(askedAt);
        }
    }

    /// <summary>Whether the service was reached, and let the call through.</summary>
    private static bool IsServicesAnswer(DBusException error) =>
        !RemoteObject.MeansNoAnswer(error)
        && error.ErrorName
            is not (
                DBusErrors.Disconnected
                or DBusErrors.LimitsExceeded
                or DBusErrors.AccessDenied
                or DBusErrors.InteractiveAuthorizationRequired
            );

    /// <summary>Gives the properties on the reader, in wire order with the signals.</summary>
    private static Task GetAllAsync(RemoteObject remote, MirroredInterface state, DBusCallContext call, Action<PropertyList> take) =>
        remote.ObserveAsync(StandardMembers.GetAll, [state.Name], call, reply => take(reply.Read(PropertyList.Read, out _)));

    private static void Apply(RemoteObject remote, MirroredInterface state, PropertyList properties, long askedAt)
    {
        using (remote.Connection.Subscriptions.Gate.Enter())
        {
            state.ApplyListing(properties, askedAt);
        }
    }

    private static async Task AskAsync(RemoteObject remote, PropertyDescriptor property, DBusCallContext call, List<ReceivedProperty> found)
    {
        ValueTask<object?> answer = PropertyCalls.ObserveGetAsync(remote, property, call, Keep);
        try
        {
            await answer.ConfigureAwait(false);
        }
        catch (DBusException error) when (IsServicesAnswer(error))
        {
            // The property is left out, as a service leaves out one that it cannot read.
        }

        void Keep(Frame reply)
        {
            if (GetReply.For(property).HasValue(reply))
            {
                found.Add(GetReply.For(property).ReadAsSent(reply));
            }
            else if (reply.Type == DBusMessageType.MethodReturn && property.Signature == "v")
            {
                // A property that takes any type also takes any value that comes without its variant.
                Variant[] values = reply.Read((ref reader) => reader.ReadValues(reply.Signature), out _);
                if (values is [var bare])
                {
                    found.Add(new ReceivedProperty(property.Name, new PropertyValue(bare, reply.Body.Length)));
                }
            }
        }
    }
}
