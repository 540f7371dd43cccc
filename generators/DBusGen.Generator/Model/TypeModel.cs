namespace DBusGen.Generator.Model;

/// <summary>A C# type together with the way it travels.</summary>
internal abstract record TypeModel
{
    public abstract string Signature { get; }

    public abstract bool IsValueType { get; }

    /// <summary>Whether a reference type is declared with '?'. It changes declarations only: D-Bus has no null.</summary>
    public bool IsAnnotated { get; init; }
}

/// <summary>A number, boolean, string, object path, signature or variant, by its type code.</summary>
internal sealed record BasicType(char Code) : TypeModel
{
    public override string Signature => Code.ToString();

    public override bool IsValueType => Code != 's';

    /// <summary>Whether the value has the same bytes in memory as on the wire.</summary>
    public bool IsNumber => Code is 'y' or 'n' or 'q' or 'i' or 'u' or 'x' or 't' or 'd';
}

/// <summary>A file descriptor, held by <c>SafeHandle</c> or a class derived from it.</summary>
internal sealed record HandleType(TypeName Name) : TypeModel
{
    public static HandleType SafeHandle { get; } = new(new TypeName("System.Runtime.InteropServices", "SafeHandle"));

    public static HandleType SafeFileHandle { get; } = new(new TypeName("Microsoft.Win32.SafeHandles", "SafeFileHandle"));

    public override string Signature => "h";

    public override bool IsValueType => false;
}

/// <summary>A struct held by a value tuple of one or more elements.</summary>
internal sealed record TupleType(EquatableArray<TupleElement> Elements) : TypeModel
{
    public override string Signature => $"({string.Concat(Elements.Select(element => element.Type.Signature))})";

    public override bool IsValueType => true;
}

/// <param name="Name">Null or empty for none. A name that C# forbids at its position is left out.</param>
/// <param name="Type">The element's type.</param>
internal sealed record TupleElement(string? Name, TypeModel Type);

/// <param name="Name">The enum.</param>
/// <param name="Code">The type code of the underlying integer, or 's' for an enum that travels by name.</param>
internal sealed record EnumType(TypeName Name, char Code) : TypeModel
{
    /// <summary>The names of an enum that travels by name.</summary>
    public EquatableArray<EnumName> Names { get; init; }

    public override string Signature => Code.ToString();

    public override bool IsValueType => true;
}

/// <param name="Name">The C# name.</param>
/// <param name="WireName">The string that is sent.</param>
/// <param name="IsAlias">Whether an earlier name has the same value, so that this one is only ever read.</param>
internal sealed record EnumName(string Name, string WireName, bool IsAlias = false);

/// <summary>A type that travels as another, through an <c>IDBusConverter</c>.</summary>
/// <param name="Value">The fully qualified C# type.</param>
/// <param name="Converter">The converter class.</param>
/// <param name="Wire">The type that is sent.</param>
/// <param name="IsValueType">Whether <paramref name="Value"/> is a value type.</param>
internal sealed record ConvertedType(string Value, TypeName Converter, TypeModel Wire, bool IsValueType) : TypeModel
{
    /// <summary>Whether the converter's methods can only be reached through its interface.</summary>
    public bool IsExplicit { get; init; }

    /// <summary>Whether the converter is declared for <c>T?</c>, and so decides what null means.</summary>
    public bool AcceptsNull { get; init; }

    public override string Signature => Wire.Signature;

    public override bool IsValueType { get; } = IsValueType;
}

/// <summary>The type of a property that may be absent, which null stands for.</summary>
internal sealed record OptionalType(TypeModel Value) : TypeModel
{
    public override string Signature => Value.Signature;

    public override bool IsValueType => Value.IsValueType;
}
