namespace DBusGen.Fakes.Objects;

/// <summary>
/// The objects of one run of a daemon, with the standard interfaces. It sends each message itself, under the gate, since daemons send
/// many signals right after a reply, and a stub's handler cannot act once it has replied.
/// </summary>
internal sealed class ObjectTree
{
    public const string Properties = "org.freedesktop.DBus.Properties";
    public const string ObjectManager = "org.freedesktop.DBus.ObjectManager";

    private const string Introspectable = "org.freedesktop.DBus.Introspectable";

    private readonly SortedDictionary<string, BusInterface[]> _objects = new(StringComparer.Ordinal);
    private readonly ObjectPath _root;

    public ObjectTree(DBusConnection connection, Lock gate, ObjectPath root)
    {
        _root = root;
        Connection = connection;
        Gate = gate;
        var manager = new BusInterface(this, root, ObjectManager);
        manager.Methods["GetManagedObjects"] = new(ListObjects) { Results = ["a{oa{sa{sv}}}"] };
        _objects[root.Value] = [CreateIntrospectable(root), manager];
        connection.ExportHandler(ObjectPath.Root, Handle, includeSubtree: true);
    }

    public DBusConnection Connection { get; }

    public Lock Gate { get; }

    public void Add(ObjectPath path, params BusInterface[] interfaces)
    {
        BusInterface[] all = [CreateIntrospectable(path), .. interfaces, CreateProperties(path, interfaces)];
        _objects.Add(path.Value, all);
        Array.ForEach(all, part => part.IsExported = true);
        Send(DBusMessage.CreateSignal(_root, ObjectManager, "InterfacesAdded", path, ListInterfaces(all)));
    }

    public void Remove(ObjectPath path)
    {
        if (_objects.Remove(path.Value, out BusInterface[]? all))
        {
            Array.ForEach(all, part => part.IsExported = false);
            string[] names = Array.ConvertAll(all, part => part.Name);
            Send(DBusMessage.CreateSignal(_root, ObjectManager, "InterfacesRemoved", path, names));
        }
    }

    /// <summary>Sends nothing once the fake is stopping, as a process that has crashed.</summary>
    public void Send(DBusMessage message)
    {
        try
        {
            if (Connection.State == DBusConnectionState.Connected)
            {
                Connection.Send(message);
            }
        }
        catch (Exception error) when (error is ObjectDisposedException or DBusException { ErrorName: DBusErrors.Disconnected })
        {
            // The connection has closed since the check.
        }
    }

    private static Variant ListInterfaces(BusInterface[] interfaces) =>
        Variant.CreateDictionaryOf(
            "s",
            "a{sv}",
            interfaces.Select(part => KeyValuePair.Create<Variant, Variant>(part.Name, Variant.CreateDictionary(part.Values)))
        );

    private static BusInterface FindInterface(BusInterface[] interfaces, Call call)
    {
        string name = call.Arguments[0].GetString();
        return Array.Find(interfaces, part => part.Name == name)
            ?? throw new DBusException(DBusErrors.InvalidArgs, $"No such interface '{name}'");
    }

    private static void GetProperty(BusInterface part, Call call)
    {
        string name = call.Arguments[1].GetString();
        if (!part.Values.TryGetValue(name, out Variant value))
        {
            throw new DBusException(DBusErrors.InvalidArgs, $"No such property '{name}'");
        }

        call.Reply(Variant.CreateVariant(value));
    }

    private static void SetProperty(BusInterface part, Call call)
    {
        string name = call.Arguments[1].GetString();
        Variant value = call.Arguments[2].GetVariant();
        if (!part.Values.TryGetValue(name, out Variant old))
        {
            throw new DBusException(DBusErrors.UnknownProperty, $"No such property '{name}'");
        }

        if (!part.Setters.TryGetValue(name, out Action<Variant>? set))
        {
            throw new DBusException(DBusErrors.PropertyReadOnly, $"Property '{name}' is not writable");
        }

        if (value.Signature != old.Signature)
        {
            throw new DBusException(DBusErrors.InvalidSignature, $"Invalid signature for '{name}'");
        }

        if (part.FindRefusal?.Invoke(name, value) is { } refusal)
        {
            throw refusal;
        }

        call.Reply();
        set(value);
    }

    private BusInterface CreateProperties(ObjectPath path, BusInterface[] interfaces)
    {
        var properties = new BusInterface(this, path, Properties);
        properties.Methods["Get"] = new(call => GetProperty(FindInterface(interfaces, call), call), "s", "s") { Results = ["v"] };
        properties.Methods["Set"] = new(call => SetProperty(FindInterface(interfaces, call), call), "s", "s", "v");
        properties.Methods["GetAll"] = new(GetAll, "s") { Results = ["a{sv}"] };
        return properties;

        void GetAll(Call call) => call.Reply(Variant.CreateDictionary(FindInterface(interfaces, call).Values));
    }

    private BusInterface CreateIntrospectable(ObjectPath path)
    {
        var introspectable = new BusInterface(this, path, Introspectable);
        introspectable.Methods["Introspect"] = new(Introspect) { Results = ["s"] };
        return introspectable;

        void Introspect(Call call) => call.Reply(Introspection.Describe(_objects.GetValueOrDefault(path.Value, []), ListChildren(path)));
    }

    private IEnumerable<string> ListChildren(ObjectPath parent)
    {
        string prefix = parent == ObjectPath.Root ? "/" : parent.Value + "/";
        return _objects
            .Keys.Where(path => path.Length > prefix.Length && path.StartsWith(prefix, StringComparison.Ordinal))
            .Select(path => path[prefix.Length..].Split('/')[0])
            .Distinct();
    }

    private void ListObjects(Call call) =>
        call.Reply(
            Variant.CreateDictionaryOf(
                "o",
                "a{sa{sv}}",
                _objects
                    .Where(found => found.Key != _root.Value)
                    .Select(found => KeyValuePair.Create<Variant, Variant>(new ObjectPath(found.Key), ListInterfaces(found.Value)))
            )
        );

    private ValueTask<DBusMessage?> Handle(DBusMessage message, DBusCallContext context)
    {
        var call = new Call(this, message, context);
        lock (Gate)
        {
            try
            {
                FindMethod(message, context.Path).Handle(call);
            }
            catch (DBusException error)
            {
                call.Fail(error);
            }
        }

        return default;
    }

    private BusMethod FindMethod(DBusMessage message, ObjectPath path)
    {
        bool exists = _objects.TryGetValue(path.Value, out BusInterface[]? interfaces);
        BusInterface? part = Array.Find(interfaces ?? [CreateIntrospectable(path)], part => part.Name == message.Interface);
        string signature = message.Signature.ToString();
        if (part?.Methods.GetValueOrDefault(message.Member!) is { } method && string.Concat(method.Arguments) == signature)
        {
            return method;
        }

        throw new DBusException(
            exists ? DBusErrors.UnknownMethod : DBusErrors.UnknownObject,
            $"Method \"{message.Member}\" with signature \"{signature}\" on interface \"{message.Interface}\" doesn't exist"
        );
    }
}
