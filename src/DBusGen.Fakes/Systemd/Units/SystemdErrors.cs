namespace DBusGen.Fakes.SystemdWire;

internal static class SystemdErrors
{
    public static DBusException Create(string name, string message) => new($"org.freedesktop.systemd1.{name}", message);

    public static DBusException NotLoaded(string unit) => Create("NoSuchUnit", $"Unit {unit} not loaded.");
}
