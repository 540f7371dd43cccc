namespace DBusGen.Docs;

// begin-snippet: service-error
[DBusError("org.example.Error.NotSeekable")]
public sealed class NotSeekableException(string message) : Exception(message);

// end-snippet

internal static class ServiceSnippets
{
    public static async Task RunAsync(DBusConnection bus, Task stopping)
    {
        // begin-snippet: service-lifetime
        using var export = bus.Export("/org/example/Player", new PlayerStub(new Player()));
        await bus.RequestNameAsync("org.example.Player");

        await Task.WhenAny(stopping, bus.Closed);
        await bus.DrainAsync();
        // end-snippet
    }

    public static void Authorize(DBusConnection bus)
    {
        // begin-snippet: service-authorize
        bus.Export(
            "/org/example/Player",
            new PlayerStub(new Player()),
            new DBusExportOptions
            {
                Authorize = async request =>
                    request.Kind == DBusAccessKind.GetProperty || (await request.Call.GetCredentialsAsync()).UserId == 0,
            }
        );
        // end-snippet
    }

    public static void ExportTree(DBusConnection bus, Dictionary<string, Player> players)
    {
        // begin-snippet: service-subtree
        ObjectPath root = "/org/example/players";
        bus.ExportSubtree(
            root,
            resolve: path => path.Parent == root && players.TryGetValue(path.Name, out var player) ? [new PlayerStub(player)] : null,
            listChildren: path => path == root ? players.Keys : []
        );
        // end-snippet
    }
}
