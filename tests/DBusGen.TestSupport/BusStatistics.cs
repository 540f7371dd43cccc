namespace DBusGen.TestSupport;

/// <summary>What dbus-daemon says that it holds for a connection.</summary>
public static class BusStatistics
{
    public static async Task<int> CountMatchRulesAsync(DBusConnection connection)
    {
        const string Bus = "org.freedesktop.DBus";
        var question = DBusMessage.CreateCall(
            Bus,
            "/org/freedesktop/DBus",
            $"{Bus}.Debug.Stats",
            "GetConnectionStats",
            [connection.UniqueName!]
        );
        DBusMessage reply = await connection.CallAsync(question);
        return (int)reply.ReadBody()[0].GetDictionary<string, Variant>()["MatchRules"].GetUInt32();
    }
}
