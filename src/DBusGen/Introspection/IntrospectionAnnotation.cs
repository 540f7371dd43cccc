namespace DBusGen.Introspection;

/// <summary>An annotation in introspection data.</summary>
/// <param name="name">The annotation's name.</param>
/// <param name="value">The annotation's value.</param>
public sealed class IntrospectionAnnotation(string name, string value)
{
    /// <summary>The annotation's name.</summary>
    public string Name { get; } = Require.Text(name);

    /// <summary>The annotation's value.</summary>
    public string Value { get; } = Require.Text(value);
}
