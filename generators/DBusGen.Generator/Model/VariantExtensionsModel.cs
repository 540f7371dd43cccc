namespace DBusGen.Generator.Model;

/// <summary>The <c>ToVariant</c> and <c>ToX</c> extension methods of one type, in that type's namespace.</summary>
internal sealed record VariantExtensionsModel(TypeName Name, TypeModel Type, bool IsPublic)
{
    public EquatableArray<string> SuppressedWarnings { get; init; }

    public string ClassName { get; init; } = $"{Name.Name}VariantExtensions";
}
