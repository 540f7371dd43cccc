using DBusGen.Generator.Model;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>What a C# type named in <c>Types</c> metadata turned out to be.</summary>
/// <param name="Text">The type as the metadata spells it.</param>
/// <param name="Type">Null if it cannot be used.</param>
/// <param name="Failure">Why not, as a sentence.</param>
internal sealed record BoundType(string Text, TypeModel? Type, string? Failure = null)
{
    public bool IsPublic { get; init; }

    public EquatableArray<string> SuppressedWarnings { get; init; }
}
