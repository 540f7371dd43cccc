using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>A listing leaves out what is denied just as it does what is absent. Only asking for the property tells them apart.</summary>
internal static class DeniedProperties
{
    /// <summary>Asks for the unlisted properties that would otherwise read as null or, if nothing was listed, for all.</summary>
    /// <exception cref="DBusException">Every property is denied.</exception>
    public static async Task<string[]> FindAsync(RemoteObject remote, MirroredInterface state, DBusCallContext call)
    {
        PropertyDescriptor[] readable = Array.FindAll(remote.Contract.Properties, property =>
            property.CanRead && property.Interface == state.Name
        );
        PropertyDescriptor[] unlisted;
        using (remote.Connection.Subscriptions.Gate.Enter())
        {
            unlisted = Array.FindAll(readable, property => state.Lacks(property.Name));
        }

        PropertyDescriptor[] doubtful =
            unlisted.Length == readable.Length ? unlisted : Array.FindAll(unlisted, static property => property.IsAbsentIfUnlisted);
        DBusException?[] refusals = await Task.WhenAll(Array.ConvertAll(doubtful, property => FindRefusalAsync(remote, property, call)))
            .ConfigureAwait(false);
        List<string> denied = [];
        for (int i = 0; i < doubtful.Length; i++)
        {
            if (refusals[i] is not null)
            {
                denied.Add(doubtful[i].Name);
            }
        }

        return denied.Count > 0 && denied.Count == readable.Length ? throw refusals[0]! : [.. denied];
    }

    private static async Task<DBusException?> FindRefusalAsync(RemoteObject remote, PropertyDescriptor property, DBusCallContext call)
    {
        ValueTask<object?> answer = PropertyCalls.ObserveGetAsync(remote, property, call, static _ => { });
        try
        {
            await answer.ConfigureAwait(false);
            return null;
        }
        catch (DBusException error)
        {
            return error.ErrorName is DBusErrors.AccessDenied or DBusErrors.InteractiveAuthorizationRequired ? error : null;
        }
    }
}
