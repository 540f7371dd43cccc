using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace DBusGen.Desktop;

/// <summary>
/// What stays of an icon that had no bus name. A watcher forgets an icon only when its name goes, so panels still read its path. The next
/// icon with the same id takes that path over.
/// </summary>
internal sealed record HiddenIcon(ObjectPath ItemPath, ObjectPath MenuPath, DBusRegistration Export)
{
    private static readonly ConditionalWeakTable<DBusConnection, ConcurrentDictionary<string, ConcurrentBag<HiddenIcon>>> ByConnection = [];

    public static void Leave(DBusConnection connection, string id, ObjectPath itemPath, ObjectPath menuPath)
    {
        try
        {
            var blank = new ItemService(connection, new TrayIcon(id) { Status = TrayStatus.Passive }, menuPath);
            DBusRegistration export = connection.Export(itemPath, new StatusNotifierItemStub(blank));
            blank.AnnounceAll();
            WithId(connection, id).Add(new HiddenIcon(itemPath, menuPath, export));
        }
        catch (InvalidOperationException)
        {
            // The connection is closed, or a new icon has the path already.
        }
    }

    /// <summary>Frees the paths of an earlier icon, if there is one.</summary>
    public static HiddenIcon? Take(DBusConnection connection, string id)
    {
        WithId(connection, id).TryTake(out HiddenIcon? hidden);
        hidden?.Export.Dispose();
        return hidden;
    }

    private static ConcurrentBag<HiddenIcon> WithId(DBusConnection connection, string id) =>
        ByConnection.GetOrCreateValue(connection).GetOrAdd(id, _ => []);
}
