namespace DBusGen;

/// <summary>Sends a record, class or struct as <c>a{sv}</c>, with one key for each member that is not null.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class DBusDictionaryAttribute : Attribute
{
    /// <summary>
    /// Accepts a value of another type where converting it loses nothing, such as a path sent as a string. Any other misfit counts as an
    /// unknown key, unless the member is required.
    /// </summary>
    public bool Lenient { get; set; }

    /// <summary>
    /// Sends the type as <c>a{sa{sv}}</c> instead, as NetworkManager's settings are. Each member is a section, and itself a dictionary.
    /// </summary>
    public bool Sections { get; set; }
}
