namespace DBusGen.Tool.Monitoring;

/// <summary>
/// Picks the traffic of some services out of all that a bus carries. Match rules cannot: dbus-broker matches no well-known name as a
/// destination, and the error for a call that reached nobody comes from the bus.
/// </summary>
internal sealed class ServiceFilter(string[] services, DBusMatchRule[] rules)
{
    private const string Bus = "org.freedesktop.DBus";

    private readonly Dictionary<string, string> _owners = [];

    /// <summary>It asks for the owners now, since a monitor can send nothing.</summary>
    public static async Task<ServiceFilter> CreateAsync(
        DBusConnection connection,
        string[] services,
        DBusMatchRule[] rules,
        CancellationToken cancellationToken
    )
    {
        var filter = new ServiceFilter(services, rules);
        foreach (string name in services.Concat(rules.SelectMany(rule => new[] { rule.Sender, rule.Destination }).OfType<string>()))
        {
            try
            {
                filter._owners[name] = await new DBusDaemonProxy(connection).GetNameOwnerAsync(name, cancellationToken);
            }
            catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner)
            {
                filter._owners[name] = "";
            }
        }

        return filter;
    }

    /// <summary>It must see every message, in order, to follow the owners.</summary>
    public bool Accepts(SeenMessage seen)
    {
        DBusMessage message = seen.Message;
        if (
            message is { Sender: Bus, Member: "NameOwnerChanged", Signature.Value: "sss" }
            && message.ReadBody() is [var name, _, var owner]
            && _owners.ContainsKey(name.GetString())
        )
        {
            _owners[name.GetString()] = owner.GetString();
            if (services.Contains(name.GetString()))
            {
                return true;
            }
        }

        return seen.Call is not null
            || services.Any(service => Is(message.Sender, service) || Is(message.Destination, service))
            || rules.Any(rule => Matches(rule, message));
    }

    private bool Matches(DBusMatchRule rule, DBusMessage message) =>
        (rule.Sender is null || Is(message.Sender, rule.Sender))
        && (rule.Destination is null || Is(message.Destination, rule.Destination))
        && (rule with { Sender = null, Destination = null }).Matches(message);

    private bool Is(string? party, string name) => party == name || party == _owners[name];
}
