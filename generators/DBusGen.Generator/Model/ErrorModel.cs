namespace DBusGen.Generator.Model;

/// <summary>An exception class that stands for a D-Bus error.</summary>
/// <param name="WireName">The error name.</param>
/// <param name="Type">The exception class.</param>
/// <param name="MessageParameter">The constructor parameter that takes the message.</param>
/// <param name="Depth">The number of base classes, by which a derived class is matched before its base.</param>
internal sealed record ErrorModel(string WireName, TypeName Type, string MessageParameter, int Depth)
{
    public EquatableArray<string> SuppressedWarnings { get; init; }

    /// <summary>The constructor's arguments, where the message's name alone could pick another overload.</summary>
    public EquatableArray<ExactArgument> ExactArguments { get; init; }
}
