using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;

namespace DBusGen.Tool.Objects;

/// <summary>An object whose members are known only at run time. On a connection with no bus, it has no service.</summary>
internal sealed record RemoteObject(DBusConnection Connection, string? Service, ObjectPath Path)
{
    private const string Properties = "org.freedesktop.DBus.Properties";

    public DBusMessageFlags Flags { get; init; }

    public async Task<string> GetXmlAsync(CancellationToken cancellationToken)
    {
        using DBusMessage reply = await CallAsync("org.freedesktop.DBus.Introspectable", "Introspect", [], cancellationToken);
        return reply.GetBodyReader("s").ReadString();
    }

    /// <summary>Gives what is wrong as part of the description, unless the service or the bus itself is missing.</summary>
    public async Task<ObjectDescription> DescribeAsync(CancellationToken cancellationToken)
    {
        try
        {
            SourceDocument document = DocumentReader.Read(Path.Value, await GetXmlAsync(cancellationToken));
            return new ObjectDescription(Path, document);
        }
        catch (DBusException error)
            when (error.ErrorName is not (DBusErrors.ServiceUnknown or DBusErrors.NameHasNoOwner or DBusErrors.Disconnected))
        {
            return new ObjectDescription(Path, ToolException.Describe(error));
        }
    }

    public DBusMessage CreateCall(string? interfaceName, string method, Variant[] arguments) =>
        DBusMessage.CreateCall(Service, Path, interfaceName, method, arguments) with
        {
            Flags = Flags,
        };

    public Task<DBusMessage> CallAsync(string? interfaceName, string method, Variant[] arguments, CancellationToken cancellationToken) =>
        Connection.CallAsync(CreateCall(interfaceName, method, arguments), cancellationToken);

    public async Task<Variant> GetAsync(string interfaceName, string property, CancellationToken cancellationToken)
    {
        using DBusMessage reply = await CallAsync(Properties, "Get", [interfaceName, property], cancellationToken);
        return reply.GetBodyReader("v").ReadVariant();
    }

    /// <summary>The type of a property's present value, which is not always the declared one. Null if it cannot be read.</summary>
    public async Task<string?> FindTypeAsync(string interfaceName, string property, CancellationToken cancellationToken)
    {
        try
        {
            return (await GetAsync(interfaceName, property, cancellationToken)).Signature.Value;
        }
        catch (DBusException error) when (error.ErrorName != DBusErrors.NoReply)
        {
            return null;
        }
    }

    public async Task<Dictionary<string, Variant>> GetAllAsync(string interfaceName, CancellationToken cancellationToken)
    {
        using DBusMessage reply = await CallAsync(Properties, "GetAll", [interfaceName], cancellationToken);
        return reply.GetBodyReader("a{sv}").ReadValue("a{sv}").GetDictionary<string, Variant>();
    }

    public async Task SetAsync(string interfaceName, string property, Variant value, CancellationToken cancellationToken)
    {
        using DBusMessage reply = await CallAsync(
            Properties,
            "Set",
            [interfaceName, property, Variant.CreateVariant(value)],
            cancellationToken
        );
    }
}
