using System.Text;

namespace DBusGen.Testing.Memory;

/// <summary>The object <c>org.freedesktop.DBus</c>. It finds the method that a call means, and describes itself.</summary>
internal sealed class BusObject
{
    private const string OwnSignalsAndProperties = """
            <property name="Features" type="as" access="read"/>
            <property name="Interfaces" type="as" access="read"/>
            <signal name="NameOwnerChanged"><arg type="s"/><arg type="s"/><arg type="s"/></signal>
            <signal name="NameLost"><arg type="s"/></signal>
            <signal name="NameAcquired"><arg type="s"/></signal>
            <signal name="ActivatableServicesChanged"/>

        """;

    private const string ChangeSignal = """
            <signal name="PropertiesChanged"><arg type="s"/><arg type="a{sv}"/><arg type="as"/></signal>

        """;

    // For a machine that has no id of its own.
    private static readonly string SpareMachineId = AuthText.NewGuid();

    private static readonly Dictionary<string, Variant> Properties = new()
    {
        ["Features"] = Variant.CreateArray("ActivatableServicesChanged", "HeaderFiltering"),
        ["Interfaces"] = Variant.CreateArray(StandardNames.Monitoring, BusMethods.Statistics),
    };

    private readonly Router _router;
    private readonly BusMethod[] _methods;

    public BusObject(Router router)
    {
        _router = router;
        _methods =
        [
            .. new BusMethods(router).List(),
            new(StandardNames.Properties, "Get", "ss", "v", static call => [Variant.CreateVariant(FindProperty(call))]),
            new(StandardNames.Properties, "GetAll", "s", "a{sv}", static call => [Variant.CreateDictionary(FindProperties(call))]),
            new(StandardNames.Properties, "Set", "ssv", "", RefuseToSet),
            new(StandardNames.Introspectable, "Introspect", "", "s", call => [Describe(call.Envelope.Message.Path!.Value)]),
            new(StandardNames.Peer, "GetMachineId", "", "s", static _ => [PeerInterface.FindMachineId() ?? SpareMachineId]),
            new(StandardNames.Peer, "Ping", "", "", static _ => []),
        ];
    }

    /// <exception cref="DBusException">The call is refused.</exception>
    public void Answer(Envelope envelope)
    {
        DBusMessage message = envelope.Message;
        if (envelope.Origin!.Name is null && message.Destination is not null)
        {
            throw new DBusException(DBusErrors.AccessDenied, "A connection must call Hello first.");
        }

        BusMethod method = FindMethod(message);
        if (method.In != message.Signature.Value)
        {
            throw new DBusException(
                DBusErrors.InvalidArgs,
                $"{method.Name} takes the signature '{method.In}', but the call has '{message.Signature}'."
            );
        }

        // dbus-daemon heeds a caller's wish for no reply only where it has no result to give.
        if (method.Answer(new BusCall(envelope)) is { } results && (envelope.WantsReply || results.Length > 0))
        {
            _router.Reply(envelope, message.CreateReturn(results));
        }
    }

    private static Dictionary<string, Variant> FindProperties(BusCall call) =>
        call.Text switch
        {
            StandardNames.Bus => Properties,
            StandardNames.Properties
            or StandardNames.Introspectable
            or StandardNames.Peer
            or StandardNames.Monitoring
            or BusMethods.Statistics => [],
            _ => throw new DBusException(DBusErrors.UnknownInterface, $"The bus has no interface {DisplayText.Quote(call.Text)}."),
        };

    private static Variant FindProperty(BusCall call) =>
        FindProperties(call).TryGetValue(call.Arguments[1].GetString(), out Variant value)
            ? value
            : throw new DBusException(DBusErrors.UnknownProperty, $"The bus has no property {call.Arguments[1]}.");

    private static Variant[] RefuseToSet(BusCall call)
    {
        FindProperty(call);
        throw new DBusException(DBusErrors.PropertyReadOnly, $"The property {call.Arguments[1]} is read-only.");
    }

    private BusMethod FindMethod(DBusMessage call)
    {
        // A call with no destination is for the other end of the socket, which is not the bus's object.
        BusMethod[] candidates = Array.FindAll(_methods, method =>
            (call.Interface ?? method.Interface) == method.Interface
            && (call.Destination is not null || method.Interface == StandardNames.Peer)
        );
        bool isOnlyAtBusPath = call.Interface is StandardNames.Properties or StandardNames.Monitoring or BusMethods.Statistics;
        if (call.Destination is not null && (candidates.Length == 0 || (isOnlyAtBusPath && call.Path != StandardNames.BusPath)))
        {
            throw new DBusException(DBusErrors.UnknownInterface, $"The bus has no interface {call.Interface}.");
        }

        return Array.Find(candidates, method => method.Name == call.Member)
            ?? throw new DBusException(DBusErrors.UnknownMethod, $"The bus has no method {call.Member}.");
    }

    private string Describe(ObjectPath path)
    {
        var xml = new StringBuilder("<node>\n");
        foreach (IGrouping<string, BusMethod> methods in _methods.GroupBy(static method => method.Interface))
        {
            xml.Append("  <interface name=\"").Append(methods.Key).Append("\">\n");
            foreach (BusMethod method in methods)
            {
                xml.Append("    <method name=\"").Append(method.Name).Append("\">");
                AppendArguments(method.In, "in");
                AppendArguments(method.Out, "out");
                xml.Append("</method>\n");
            }

            xml.Append(methods.Key == StandardNames.Bus ? OwnSignalsAndProperties : "");
            xml.Append(methods.Key == StandardNames.Properties ? ChangeSignal : "");
            xml.Append("  </interface>\n");
        }

        if (path != StandardNames.BusPath && new ObjectPath(StandardNames.BusPath).IsWithin(path))
        {
            xml.Append("  <node name=\"").Append(StandardNames.BusPath[path.Value.Length..].TrimStart('/')).Append("\"/>\n");
        }

        return xml.Append("</node>\n").ToString();

        void AppendArguments(string signature, string direction)
        {
            foreach (Signature type in new Signature(signature).GetCompleteTypes())
            {
                xml.Append("<arg direction=\"").Append(direction).Append("\" type=\"").Append(type.Value).Append("\"/>");
            }
        }
    }
}
