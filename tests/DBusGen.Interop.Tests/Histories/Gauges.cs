using System.Globalization;

namespace DBusGen.Interop.Tests.Histories;

/// <summary>Where the gauges are, and their properties by name.</summary>
internal static class Gauges
{
    public const string Name = "org.example.Gauge";
    public const string Manager = "/managed";

    /// <summary>Nothing on the wire says when the object here goes.</summary>
    public const string Unmanaged = "/alone";

    public static string[] Paths { get; } = [$"{Manager}/a", $"{Manager}/b", Unmanaged];

    /// <summary>More objects than a system bus allows match rules.</summary>
    public static string[] Crowd { get; } = [.. Enumerable.Range(0, 520).Select(i => $"/crowd/n{i}")];

    public static string[] Properties { get; } = ["Plain", "Quiet", "Hidden", "Label", "Slow"];

    /// <summary>Reads through the proxy's cache. Null stands for an error.</summary>
    public static long? Read(GaugeProxy proxy, string property)
    {
        try
        {
            return property switch
            {
                "Plain" => proxy.Plain,
                "Quiet" => proxy.Quiet,
                "Hidden" => proxy.Hidden,
                "Label" => Parse(proxy.Label),
                _ => proxy.GetSlowAsync().GetAwaiter().GetResult(),
            };
        }
        catch (DBusException)
        {
            return null;
        }
    }

    /// <summary>Asks the service, with no proxy in between. Null stands for an error.</summary>
    public static async Task<long?> GetAsync(DBusConnection connection, ObjectPath path, string property)
    {
        try
        {
            DBusMessage reply = await connection.CallAsync(
                DBusMessage.CreateCall(Name, path, "org.freedesktop.DBus.Properties", "Get", Name, property)
            );
            Variant value = reply.ReadBody()[0].GetVariant();
            return value.Type == DBusType.String ? Parse(value.GetString()) : value.GetInt64();
        }
        catch (DBusException)
        {
            return null;
        }
    }

    public static async Task<string[]> GetManagedPathsAsync(DBusConnection connection)
    {
        DBusMessage reply = await connection.CallAsync(
            DBusMessage.CreateCall(Name, Manager, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
        );
        return [.. reply.ReadBody()[0].GetDictionary<ObjectPath, Variant>().Keys.Select(path => path.Value).Order()];
    }

    public static Task<DBusSubscription> WatchAsync(
        GaugeProxy proxy,
        string property,
        Action<long> callback,
        DBusSubscriptionOptions options
    ) =>
        property switch
        {
            "Plain" => proxy.Properties.Plain.WatchAsync(callback, options),
            "Quiet" => proxy.Properties.Quiet.WatchAsync(callback, options),
            "Hidden" => proxy.Properties.Hidden.WatchAsync(callback, options),
            "Label" => proxy.Properties.Label.WatchAsync(text => callback(Parse(text)), options),
            _ => proxy.Properties.Slow.WatchAsync(callback, options),
        };

    public static long Parse(string text) => long.Parse(text, CultureInfo.InvariantCulture);
}
