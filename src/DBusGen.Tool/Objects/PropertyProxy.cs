using DBusGen.CompilerServices;

namespace DBusGen.Tool.Objects;

/// <summary>A proxy for one property, so that a watch behaves as it does in a program: through restarts and invalidations.</summary>
internal sealed class PropertyProxy : DBusProxyBase
{
    private PropertyProxy(RemoteObject target, string interfaceName, PropertyDescriptor property)
        : base(target.Connection, target.Service, target.Path, new Contract([interfaceName], [], [property], null)) { }

    public static Task<DBusSubscription<Variant>> WatchAsync(
        RemoteObject target,
        string interfaceName,
        string name,
        Signature type,
        CancellationToken cancellationToken
    )
    {
        var property = new PropertyDescriptor(interfaceName, name, name, type.Value, PropertyTraits.Read, DBusEmitsChanged.True);
        return ProxyRuntime
            .ReadOnlyProperty(new PropertyProxy(target, interfaceName, property), property, (ref DBusReader reader) =>
                reader.ReadValue(type)
            )
            .WatchAsync(new DBusSubscriptionOptions { StartWithCurrentValue = true, Overflow = DBusOverflow.Wait }, cancellationToken);
    }
}
