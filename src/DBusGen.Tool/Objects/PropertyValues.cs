using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Tool.Objects;

/// <summary>A property's value, or why there is none.</summary>
internal readonly record struct PropertyReading(Variant? Value, DBusException? Error);

/// <summary>Reads as many of an object's properties as it can.</summary>
internal sealed class PropertyValues(RemoteObject target)
{
    /// <summary>The timeout after which nothing more was asked, so that a service that hangs costs one wait.</summary>
    public DBusException? Timeout { get; private set; }

    /// <summary>Services leave properties out of <c>GetAll</c>, and some fail it for one bad property, so the rest are asked for singly.</summary>
    public async Task<Dictionary<Member, PropertyReading>> ReadAsync(IEnumerable<Member> members, CancellationToken cancellationToken)
    {
        Dictionary<Member, PropertyReading> readings = [];
        foreach (
            var properties in members
                .Where(member => member.Source is { Kind: MemberKind.Property, CanRead: true })
                .GroupBy(member => member.Interface)
        )
        {
            Dictionary<string, Variant> all = [];
            await TryAsync(async () => all = await target.GetAllAsync(properties.Key, cancellationToken));
            foreach (Member property in properties)
            {
                DBusException? error = all.ContainsKey(property.Name)
                    ? null
                    : await TryAsync(async () =>
                        all[property.Name] = await target.GetAsync(properties.Key, property.Name, cancellationToken)
                    );
                readings[property] = error is null ? new(all[property.Name], null) : new(null, error);
            }
        }

        return readings;
    }

    private async Task<DBusException?> TryAsync(Func<Task> read)
    {
        if (Timeout is not null)
        {
            return Timeout;
        }

        try
        {
            await read();
            return null;
        }
        catch (DBusException error) when (error.ErrorName != DBusErrors.Disconnected)
        {
            Timeout = error.ErrorName == DBusErrors.NoReply ? error : null;
            return error;
        }
    }
}
