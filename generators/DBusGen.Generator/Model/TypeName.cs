namespace DBusGen.Generator.Model;

/// <summary>The name of a C# type, with keywords already escaped.</summary>
/// <param name="Namespace">Empty for the global namespace.</param>
/// <param name="Name">The type as written inside that namespace, with its containing types and type arguments.</param>
internal sealed record TypeName(string Namespace, string Name)
{
    public string FullName => Namespace.Length == 0 ? Name : $"{Namespace}.{Name}";

    public string Qualified => $"global::{FullName}";

    /// <summary>The name without containing types, type arguments or '@'.</summary>
    public string SimpleName => Name.Split('<')[0].Split('.').Last().TrimStart('@');
}
