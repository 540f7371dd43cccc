using System.Collections.Concurrent;

namespace DBusGen.Tool.Tests.Support;

/// <summary>An object that describes itself as a test says, returns each method's arguments, and keeps properties of any name.</summary>
internal sealed class EchoService : IDisposable
{
    public const string Name = "org.example.Echo";
    public const string Path = "/org/example/Echo";

    private const string Properties = "org.freedesktop.DBus.Properties";

    private readonly ScriptedService _host = new();

    public PrivateBus Bus => _host.Bus;

    public TempFolder Folder => _host.Folder;

    public DBusConnection Connection { get; private set; } = null!;

    /// <summary>What is inside the object's node. With null, it refuses to be introspected.</summary>
    public string? Interfaces { get; set; }

    public ConcurrentDictionary<string, Variant> Values { get; } = [];

    /// <summary>The method calls and property changes that have come, such as <c>a.B.Method su "x", 1</c>.</summary>
    public Inbox<string> Received { get; } = new();

    public static string Method(string name, params string[] types) =>
        $"<method name='{name}'>{string.Concat(types.Select((type, index) => $"<arg name='p{index}' type='{type}'/>"))}</method>";

    public static string Property(string name, string type, string access = "readwrite") =>
        $"<property name='{name}' type='{type}' access='{access}'/>";

    public async Task StartAsync(string? interfaces)
    {
        Interfaces = interfaces;
        Connection = await Bus.ConnectAsync();
        Export(Connection);
        await Connection.RequestNameAsync(Name);
    }

    public void Export(DBusConnection connection) => connection.ExportHandler("/", (call, _) => new(Answer(call)), includeSubtree: true);

    public void Change(string interfaceName, string property, Variant value, bool sendsValue = true)
    {
        Values[property] = value;
        Dictionary<string, Variant> changed = sendsValue ? new() { [property] = value } : [];
        string[] invalidated = sendsValue ? [] : [property];
        Connection.Send(
            DBusMessage.CreateSignal(
                Path,
                Properties,
                "PropertiesChanged",
                interfaceName,
                Variant.CreateDictionary(changed),
                Variant.CreateArray(invalidated)
            )
        );
    }

    /// <summary>Runs a command on the object.</summary>
    public Task<ToolRun> RunAsync(string command, params string[] rest) =>
        ToolRun.InProcessAsync([command, "--address", Bus.Address, "--timeout", $"{Guard.Limit.TotalSeconds}", Name, Path, .. rest]);

    public void Dispose() => _host.Dispose();

    private DBusMessage? Answer(DBusMessage call)
    {
        Variant[] body = [.. call.ReadBody()];
        switch (call.Interface, call.Member)
        {
            case (_, "Introspect"):
                return Interfaces is null
                    ? call.CreateError(DBusErrors.UnknownMethod, "No introspection.")
                    : call.CreateReturn(Describe(call.Path!.Value.Value));
            case (Properties, "GetAll"):
                return call.CreateReturn(
                    Variant.CreateDictionary(Values.Where(entry => !entry.Key.StartsWith("Unlisted", StringComparison.Ordinal)))
                );
            case (Properties, "Get"):
                return Values.TryGetValue(body[1].GetString(), out Variant value)
                    ? call.CreateReturn(Variant.CreateVariant(value))
                    : call.CreateError(DBusErrors.InvalidArgs, "No such property.");
            case (Properties, "Set"):
                Values[body[1].GetString()] = body[2].GetVariant();
                Received.Add($"{body[0].GetString()}.{body[1].GetString()} = {body[2].GetVariant().Signature} {body[2].GetVariant()}");
                return call.CreateReturn();
            default:
                Received.Add($"{call.Interface}.{call.Member} {call.Signature} {string.Join(", ", body)}".TrimEnd());
                return call.Member switch
                {
                    "Silent" => null,
                    "Many" => call.CreateReturn(),
                    "Fail" => call.CreateError("org.example.Error.Broken", "It \e[31mbroke."),
                    _ => call.CreateReturn(body),
                };
        }
    }

    private string Describe(string path) =>
        path == Path ? ScriptedService.Node(Interfaces!)
        : Path.StartsWith(path.TrimEnd('/') + "/", StringComparison.Ordinal)
            ? ScriptedService.Node("", Path[path.Length..].TrimStart('/').Split('/')[0])
        : ScriptedService.Node("");
}
