namespace DBusGen.Generator.Model;

/// <summary>A record, class or struct that travels as its members.</summary>
internal abstract record ObjectType(TypeName Name, EquatableArray<FieldModel> Fields, bool IsValueType) : TypeModel
{
    public override bool IsValueType { get; } = IsValueType;

    /// <summary>The constructor's arguments, where their names alone could pick another overload.</summary>
    public EquatableArray<ExactArgument> ExactArguments { get; init; }

    // Hashing the fields would walk every path through types that share members.
    public override int GetHashCode() => Name.GetHashCode();
}

/// <summary>A <c>[DBusStruct]</c> type.</summary>
internal sealed record StructType(TypeName Name, EquatableArray<FieldModel> Fields, bool IsValueType)
    : ObjectType(Name, Fields, IsValueType)
{
    public override string Signature => $"({string.Concat(Fields.Select(member => member.Type.Signature))})";
}

/// <summary>A <c>[DBusDictionary]</c> type.</summary>
internal sealed record VardictType(TypeName Name, EquatableArray<FieldModel> Fields, bool IsValueType)
    : ObjectType(Name, Fields, IsValueType)
{
    /// <summary>Whether each value is an <c>a{sv}</c> with no variant around it.</summary>
    public bool HasSections { get; init; }

    public bool IsLenient { get; init; }

    public override string Signature => HasSections ? "a{sa{sv}}" : "a{sv}";
}

/// <summary>A property or field of an <see cref="ObjectType"/>.</summary>
/// <param name="Name">The C# name.</param>
/// <param name="Type">The type, without the <c>Nullable</c> of an optional key.</param>
/// <param name="ConstructorParameter">The parameter that sets the member, or null if an object initializer does.</param>
internal sealed record FieldModel(string Name, TypeModel Type, string? ConstructorParameter)
{
    /// <summary>The key in a dictionary type.</summary>
    public string Key { get; init; } = Name;

    public KeyRole Role { get; init; }

    /// <summary>Whether the member is <c>required</c>, so that an initializer sets it even if the constructor has.</summary>
    public bool NeedsInitializer { get; init; }

    /// <summary>The default of the constructor's parameter, as a C# expression.</summary>
    public string? DefaultValue { get; init; }

    /// <summary>The type of that parameter, which may be wider than the member's.</summary>
    public string? DefaultType { get; init; }

    public string? Documentation { get; init; }
}

/// <summary>What a member of a dictionary type stands for.</summary>
internal enum KeyRole
{
    /// <summary>Always sent; an error when absent.</summary>
    Required,

    /// <summary>Sent unless null.</summary>
    Optional,

    /// <summary>Always sent; when absent, the member keeps what the constructor gives it.</summary>
    Defaulted,

    /// <summary>Holds the keys that no other member has.</summary>
    UnknownKeys,
}
