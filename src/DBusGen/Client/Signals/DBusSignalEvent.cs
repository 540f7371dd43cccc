namespace DBusGen;

/// <summary>A signal together with the object that emitted it.</summary>
/// <typeparam name="T">The signal's argument, or a tuple of them.</typeparam>
/// <param name="Path">The object.</param>
/// <param name="Value">The arguments.</param>
public readonly record struct DBusSignalEvent<T>(ObjectPath Path, T Value)
{
    /// <summary>
    /// The unique name of the program that sent it, if the subscription has <see cref="DBusSubscriptionOptions.AnySender"/>.
    /// </summary>
    public string? Sender { get; init; }
}
