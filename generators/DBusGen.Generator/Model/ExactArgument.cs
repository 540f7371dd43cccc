namespace DBusGen.Generator.Model;

/// <summary>An argument that is cast to its parameter's type, so that no other overload fits as well.</summary>
/// <param name="Parameter">The parameter's name.</param>
/// <param name="Type">The parameter's fully qualified type.</param>
/// <param name="DefaultValue">What to pass if no value is received for the parameter.</param>
internal sealed record ExactArgument(string Parameter, string Type, string? DefaultValue)
{
    public string With(string? value) => $"({Type})({DefaultValue ?? value})";
}
