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

    /// <summary>
    /// Announces each value at once, for a property that serves as a data channel. Otherwise, of the values that one handler gives a
    /// property, only the last is sent.
    /// </summary>
    public bool EmitsEveryValue { get; set; }
}
