namespace DBusGen;

/// <summary>
/// Says that a result or property of type <see cref="ObjectPath"/>, or an array of them, names objects of the same service. The proxy
/// then gives their proxies instead of the paths. The interface and its stub keep the paths.
/// </summary>
/// <param name="interface">The <see cref="DBusInterfaceAttribute"/> interface of those objects.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.ReturnValue, AllowMultiple = true)]
public sealed class DBusObjectAttribute(Type @interface) : Attribute
{
    /// <summary>The interface of the objects.</summary>
    public Type Interface { get; } = @interface;

    /// <summary>On a return value of several out arguments, the one that is meant, counted from 0.</summary>
    public int Index { get; set; }
}
