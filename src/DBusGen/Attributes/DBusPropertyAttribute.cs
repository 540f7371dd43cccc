namespace DBusGen;

/// <summary>
/// Sets how a property announces changes. On a <c>GetXAsync</c> or <c>SetXAsync</c> method,
/// makes that method an accessor of the property <c>X</c>, for values that take time to read or write.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Method)]
public sealed class DBusPropertyAttribute : Attribute
{
    /// <summary>How the property announces changes. The default sends the new value.</summary>
    public DBusEmitsChanged EmitsChanged { get; set; }
}
