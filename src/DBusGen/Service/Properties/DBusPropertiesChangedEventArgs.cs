using System.ComponentModel;

namespace DBusGen;

/// <summary>
/// Raise <c>PropertyChanged</c> with this to announce several properties in one signal, so that no client sees some changed and others not.
/// Other listeners take it for a change of all properties.
/// </summary>
public sealed class DBusPropertiesChangedEventArgs : PropertyChangedEventArgs
{
    /// <summary>Creates the event's arguments.</summary>
    /// <param name="propertyNames">The C# names of the properties.</param>
    public DBusPropertiesChangedEventArgs(params string[] propertyNames)
        : base(string.Empty)
    {
        ArgumentNullException.ThrowIfNull(propertyNames);
        Names = [.. propertyNames];
    }

    /// <summary>The C# names of the properties.</summary>
    public IReadOnlyList<string> PropertyNames => Names;

    /// <summary>The runtime reads the array itself: the interface and LINQ would make a small native program 1% larger.</summary>
    internal string[] Names { get; }
}
