namespace DBusGen;

/// <summary>The values of the <c>org.freedesktop.DBus.Property.EmitsChangedSignal</c> annotation.</summary>
public enum DBusEmitsChanged
{
    /// <summary><c>PropertiesChanged</c> carries the new value.</summary>
    True,

    /// <summary><c>PropertiesChanged</c> names the property without its value.</summary>
    Invalidates,

    /// <summary>The value never changes, so clients may cache it.</summary>
    Const,

    /// <summary>Changes are not announced, so clients never cache the value.</summary>
    False,
}
