namespace DBusGen.TestSupport;

/// <summary>What dbus-daemon, or the bus in memory, says that it holds for a connection.</summary>
public static class BusStatistics
{
    public static Task<int> CountMatchRulesAsync(DBusConnection connection) => ReadAsync(connection, connection, "MatchRules");

    public static async Task<int> ReadAsync(DBusConnection asker, DBusConnection subject, string key)
    {
        const string Bus = "org.freedesktop.DBus";
        var question = DBusMessage.CreateCall(
            Bus,
            "/org/freedesktop/DBus",
            $"{Bus}.Debug.Stats",
            "GetConnectionStats",
            [subject.UniqueName!]
        );
        DBusMessage reply = await asker.CallAsync(question);
        return (int)reply.ReadBody()[0].GetDictionary<string, Variant>()[key].GetUInt32();
    }
}
