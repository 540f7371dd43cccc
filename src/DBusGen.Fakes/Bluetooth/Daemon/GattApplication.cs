using DBusGen.Bluetooth;
using Listing = System.Collections.Generic.Dictionary<
    DBusGen.ObjectPath,
    System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>
>;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>One program's services on an adapter. It turns centrals' requests into calls, and the program's signals into notifications.</summary>
internal sealed class GattApplication(AdapterObject adapter, Client client) : IRegistered
{
    private const string Characteristic = "org.bluez.GattCharacteristic1";

    // BlueZ gives a program this long to answer a central.
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(5);

    private readonly List<GattAttribute> _attributes = [];
    private readonly Dictionary<ObjectPath, GattAttribute> _byPath = [];
    private DBusSubscription? _changes;

    public static async Task<IRegistered> ReadAsync(AdapterObject adapter, Client client, ObjectPath root)
    {
        var application = new GattApplication(adapter, client);
        try
        {
            var reply = await client
                .CallAsync(root, ObjectTree.ObjectManager, "GetManagedObjects", Registrations.LongestReading)
                .ConfigureAwait(false);
            application.AddChildren(reply.Single().Get<Listing>(), null, default);
        }
        catch (DBusException)
        {
            throw BlueZErrors.Failed("No object received");
        }
        catch (Exception error) when (error is InvalidCastException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw BlueZErrors.Failed("No valid service object found");
        }

        if (application._attributes.Count == 0)
        {
            throw BlueZErrors.Failed("No object received");
        }

        await application.ListenAsync().ConfigureAwait(false);
        return application;
    }

    public void Start() => adapter.Station.AddAttributes(_attributes);

    public void End(bool isByBlueZ)
    {
        _changes?.Dispose();
        adapter.Station.RemoveAttributes(_attributes);
    }

    private static async Task IgnoreAsync(Task task) => await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task ListenAsync()
    {
        var rule = DBusMatchRule.Parse(
            $"type='signal',sender='{client.Name}',interface='{ObjectTree.Properties}',member='PropertiesChanged',arg0='{Characteristic}'"
        );
        try
        {
            _changes = await adapter.Tree.Connection.SubscribeAsync(rule, OnChanged).ConfigureAwait(false);
        }
        catch (ObjectDisposedException error)
        {
            throw new DBusException(DBusErrors.Disconnected, "The fake has stopped.", error);
        }
    }

    /// <summary>Adds the services if there is no parent, and otherwise the objects that name it as theirs.</summary>
    private void AddChildren(Listing objects, GattAttribute? parent, ObjectPath parentPath)
    {
        AttributeKind kind = parent is null ? AttributeKind.Service : parent.Kind + 1;
        string interfaceName = $"org.bluez.Gatt{kind}1";
        foreach ((ObjectPath path, var interfaces) in objects)
        {
            if (!interfaces.TryGetValue(interfaceName, out var values))
            {
                continue;
            }

            if (parent is not null && values[parent.Kind.ToString()].GetObjectPath() != parentPath)
            {
                continue;
            }

            GattAttribute attribute = Describe(parent, path, interfaceName, values);
            _attributes.Add(attribute);
            _byPath[path] = attribute;
            if (attribute.CanSubscribe)
            {
                _attributes.Add(attribute.CreateSubscriptionDescriptor());
            }

            if (kind != AttributeKind.Descriptor)
            {
                AddChildren(objects, attribute, path);
            }
        }
    }

    private GattAttribute Describe(GattAttribute? parent, ObjectPath path, string interfaceName, Dictionary<string, Variant> values)
    {
        (GattAbilities abilities, GattSecurity security) = GattFlags.Parse(parent is null ? [] : values["Flags"].GetArray<string>());
        return new GattAttribute(adapter.Station, parent, values["UUID"].GetString())
        {
            Abilities = abilities,
            Security = security,
            Read = ReadValueAsync,
            Write = WriteValueAsync,
            Subscribed = () => IgnoreAsync(client.CallAsync(path, interfaceName, "StartNotify", LongestAnswer)),
            Deserted = () => client.Tell(path, interfaceName, "StopNotify"),
        };

        async Task<byte[]> ReadValueAsync(Link link)
        {
            var reply = await AskAsync("ReadValue", AttException.ReadNotPermitted, DescribeRequest(link, null)).ConfigureAwait(false);
            return reply is [var value] && value.TryGet<byte[]>(out var bytes) ? bytes : throw new AttException(AttException.NotSupported);
        }

        // BlueZ does not wait for any write to a characteristic that can be written without response.
        Task WriteValueAsync(Link link, byte[] value, bool wantsResponse)
        {
            Variant options = DescribeRequest(link, wantsResponse ? "request" : "command");
            if (!abilities.HasFlag(GattAbilities.WriteWithoutResponse))
            {
                return AskAsync("WriteValue", AttException.WriteNotPermitted, value, options);
            }

            client.Tell(path, interfaceName, "WriteValue", value, options);
            return Task.CompletedTask;
        }

        async Task<IReadOnlyList<Variant>> AskAsync(string member, byte notPermitted, params Variant[] arguments)
        {
            try
            {
                return await client.CallAsync(path, interfaceName, member, LongestAnswer, arguments).ConfigureAwait(false);
            }
            catch (DBusException error)
            {
                throw AttException.From(error, notPermitted);
            }
        }
    }

    private Variant DescribeRequest(Link link, string? type)
    {
        Dictionary<string, Variant> options = new()
        {
            ["device"] = adapter.GetDevicePath(link.Other(adapter.Station)),
            ["link"] = "LE",
            ["mtu"] = Link.Mtu,
        };
        if (type is not null)
        {
            options["type"] = type;
        }

        return Variant.CreateDictionary(options);
    }

    private void OnChanged(DBusMessage signal)
    {
        if (signal.Signature != "sa{sv}as" || !_byPath.TryGetValue(signal.Path!.Value, out GattAttribute? attribute))
        {
            return;
        }

        if (signal.ReadBody()[1].GetDictionary<string, Variant>().GetValueOrDefault("Value").TryGet<byte[]>(out var value))
        {
            adapter.Station.Air.Change(() => attribute.Notify(value));
        }
    }
}
