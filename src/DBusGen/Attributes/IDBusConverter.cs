namespace DBusGen;

/// <summary>Converts between a type of your own and one that D-Bus can carry.</summary>
/// <typeparam name="TValue">The type in your code.</typeparam>
/// <typeparam name="TWire">The type that is sent.</typeparam>
public interface IDBusConverter<TValue, TWire>
{
    /// <summary>Converts a value that is about to be sent.</summary>
    static abstract TWire ToWire(TValue value);

    /// <summary>Converts a value that was received.</summary>
    static abstract TValue FromWire(TWire value);
}
