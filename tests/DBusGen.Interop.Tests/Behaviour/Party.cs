namespace DBusGen.Interop.Tests.Behaviour;

/// <summary>A connection in a scene. It sends only what the scene says, and answers no call by itself.</summary>
internal sealed class Party
{
    public const string Bus = "org.freedesktop.DBus";
    public const string BusPath = "/org/freedesktop/DBus";

    private readonly DBusSubscription<DBusMessage> _received;

    public Party(DBusConnection connection)
    {
        Connection = connection;
        connection.ExportHandler("/", (_, _) => default, includeSubtree: true);
        _received = connection.ReceiveAll();
    }

    public DBusConnection Connection { get; }

    public string Name => Connection.UniqueName!;

    /// <summary>The calls that it has received and not yet answered, oldest first.</summary>
    public List<DBusMessage> Unanswered { get; } = [];

    /// <summary>Gives all that the bus has for it, once the bus has acted on all that it has sent. Null if the bus has hung up.</summary>
    public async Task<List<DBusMessage>?> ReceiveAsync()
    {
        List<DBusMessage> messages = [];
        try
        {
            uint marker = Connection.Send(DBusMessage.CreateCall(Bus, BusPath, Bus, "GetId"));
            while (await _received.ReadAsync().Guarded() is var message && (message.ReplySerial != marker || message.Destination != Name))
            {
                messages.Add(message);
            }
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.Disconnected)
        {
            return null;
        }

        Unanswered.AddRange(messages.Where(message => message.Type == DBusMessageType.MethodCall && message.Destination != Bus));
        return messages;
    }
}
