namespace DBusGen.Generator.Model;

/// <summary>A C# type that does not exist yet and is emitted too.</summary>
internal abstract record Declaration
{
    public abstract TypeName Name { get; }

    public bool IsPublic { get; init; }

    /// <summary>What the user's own types would cause where they are named.</summary>
    public EquatableArray<string> SuppressedWarnings { get; init; }
}

internal sealed record InterfaceDeclaration(InterfaceModel Interface) : Declaration
{
    public override TypeName Name => Interface.Name;

    /// <summary>What the interface's attribute asks for.</summary>
    public GeneratedClasses Generate { get; init; } = GeneratedClasses.Both;
}

/// <summary>An enum that travels as its integer, or by the names in its type.</summary>
internal sealed record EnumDeclaration(EnumType Type, EquatableArray<EnumValue> Values) : Declaration
{
    public override TypeName Name => Type.Name;

    public bool IsFlags { get; init; }

    public string? Documentation { get; init; }
}

/// <param name="Name">The C# name.</param>
/// <param name="Value">A whole number that fits the enum's underlying type.</param>
/// <param name="Documentation">Plain text.</param>
internal sealed record EnumValue(string Name, decimal Value, string? Documentation = null);

/// <summary>A positional record struct. Each field's constructor parameter is the field's own name.</summary>
internal sealed record StructDeclaration(StructType Type) : Declaration
{
    public override TypeName Name => Type.Name;

    public string? Documentation { get; init; }
}
