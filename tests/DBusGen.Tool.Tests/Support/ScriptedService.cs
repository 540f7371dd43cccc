namespace DBusGen.Tool.Tests.Support;

/// <summary>A service on a private bus that answers Introspect however a test says, and a folder for the tool's files.</summary>
internal sealed class ScriptedService : IDisposable
{
    public const string Name = "org.example.Scripted";

    public PrivateBus Bus { get; } = PrivateBus.Start();

    public TempFolder Folder { get; } = new();

    public static string Node(string content, params string[] children) =>
        $"<node>{content}{string.Concat(children.Select(child => $"<node name='{child}'/>"))}</node>";

    public static string Interface(string name, string members = "") => $"<interface name='{name}'>{members}</interface>";

    /// <param name="answer">Gives the reply's body for a path, throws an error, or returns null never to answer.</param>
    public async Task<DBusConnection> ServeAsync(Func<string, Variant?> answer)
    {
        DBusConnection connection = await Bus.ConnectAsync();
        connection.ExportHandler(
            "/",
            (call, _) => new(answer(call.Path!.Value.Value) is { } body ? call.CreateReturn(body) : null),
            includeSubtree: true
        );
        await connection.RequestNameAsync(Name);
        return connection;
    }

    public Task<ToolRun> RunAsync(params string[] arguments) =>
        ToolRun.InProcessAsync([
            .. arguments,
            "--address",
            Bus.Address,
            .. arguments.Contains("--timeout") ? [] : new[] { "--timeout", $"{Guard.Limit.TotalSeconds}" },
        ]);

    public void Dispose()
    {
        Bus.Dispose();
        Folder.Dispose();
    }
}
