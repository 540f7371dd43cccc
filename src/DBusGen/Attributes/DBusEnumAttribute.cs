namespace DBusGen;

/// <summary>
/// Chooses how an enum travels, and adds conversions to and from <c>Variant</c>. An enum without it travels as its integer.
/// </summary>
[AttributeUsage(AttributeTargets.Enum)]
public sealed class DBusEnumAttribute : Attribute
{
    /// <summary>Sends the value's name, or its <see cref="DBusMemberAttribute"/> name, as a string.</summary>
    public bool ByName { get; set; }
}
