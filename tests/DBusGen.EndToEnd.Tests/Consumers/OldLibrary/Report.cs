namespace OldLibrary;

public static class Report
{
    public static string Of(DBusGen.DBusConnection connection) => $"passes handles: {connection.CanPassHandles}";
}
