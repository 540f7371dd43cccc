using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Bluetooth.Protocol;

/// <summary>Takes pairing agents, at <c>/org/bluez</c>.</summary>
[DBusInterface("org.bluez.AgentManager1", Generate = DBusGenerate.Proxy)]
public interface IAgentManager
{
    /// <summary>Sets this connection's one agent, and says what it can show and ask.</summary>
    Task RegisterAgentAsync(ObjectPath agent, string capability, DBusCallContext context = default);

    /// <summary>Takes it back.</summary>
    Task UnregisterAgentAsync(ObjectPath agent, DBusCallContext context = default);

    /// <summary>Lets it also answer devices that begin to pair by themselves.</summary>
    Task RequestDefaultAgentAsync(ObjectPath agent, DBusCallContext context = default);
}

/// <summary>Takes GATT services, at an adapter.</summary>
[DBusInterface("org.bluez.GattManager1", Generate = DBusGenerate.Proxy)]
public interface IGattManager
{
    /// <summary>Serves what an object manager of this connection lists.</summary>
    Task RegisterApplicationAsync(ObjectPath manager, Options options, DBusCallContext context = default);

    /// <summary>Stops that.</summary>
    Task UnregisterApplicationAsync(ObjectPath manager, DBusCallContext context = default);
}

/// <summary>Takes advertisements, at an adapter.</summary>
[DBusInterface("org.bluez.LEAdvertisingManager1", Generate = DBusGenerate.Proxy)]
public interface IAdvertisingManager
{
    /// <summary>How many are being sent.</summary>
    byte ActiveInstances { get; }

    /// <summary>How many more can be sent.</summary>
    byte SupportedInstances { get; }

    /// <summary>Sends what an object of this connection describes.</summary>
    Task RegisterAdvertisementAsync(ObjectPath advertisement, Options options, DBusCallContext context = default);

    /// <summary>Stops that.</summary>
    Task UnregisterAdvertisementAsync(ObjectPath advertisement, DBusCallContext context = default);
}
