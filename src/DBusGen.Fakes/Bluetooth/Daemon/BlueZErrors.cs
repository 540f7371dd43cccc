namespace DBusGen.Fakes.BlueZWire;

/// <summary>BlueZ's errors. Clients tell some conditions apart only by the text, so that is BlueZ's too.</summary>
internal static class BlueZErrors
{
    public const string Prefix = "org.bluez.Error.";

    public static DBusException AlreadyExists => Named("AlreadyExists", "Already Exists");

    public static DBusException DoesNotExist => Named("DoesNotExist", "Does Not Exist");

    public static DBusException InProgress => Named("InProgress", "In Progress");

    public static DBusException InvalidArguments => Named("InvalidArguments", "Invalid arguments in method call");

    public static DBusException NotReady => Named("NotReady", "Resource Not Ready");

    public static DBusException NotSupported => Named("NotSupported", "Operation is not supported");

    public static DBusException Failed(string message) => Named("Failed", message);

    public static DBusException Named(string name, string message) => new(Prefix + name, message);
}
