namespace DBusGen;

/// <summary>
/// Maps an exception class to a D-Bus error, in stubs and in proxies. The class needs a constructor that takes the message.
/// </summary>
/// <param name="name">The D-Bus error name.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class DBusErrorAttribute(string name) : Attribute
{
    /// <summary>The D-Bus error name.</summary>
    public string Name { get; } = name;
}
