namespace DBusGen.Generator.Model;

/// <summary>The C# types that hold an array. Except for <see cref="Array"/>, each is named as its generic type is.</summary>
internal enum ArrayKind
{
    Array,
    List,
    IList,
    ICollection,
    IEnumerable,
    IReadOnlyList,
    IReadOnlyCollection,
    HashSet,
    ISet,
    IReadOnlySet,
    Memory,
    ReadOnlyMemory,
    ImmutableArray,

    /// <summary>Only of numbers, and only as a method's parameter.</summary>
    ReadOnlySpan,

    /// <summary>Only of numbers.</summary>
    DBusBuffer,
}

/// <summary>The C# types that hold an array of dict entries, each named as its generic type is.</summary>
internal enum DictionaryKind
{
    Dictionary,
    IDictionary,
    IReadOnlyDictionary,
    SortedDictionary,
    OrderedDictionary,
    ImmutableDictionary,
}

internal sealed record ArrayType(TypeModel Element, ArrayKind Kind = ArrayKind.Array) : TypeModel
{
    public override string Signature => $"a{Element.Signature}";

    public override bool IsValueType =>
        Kind is ArrayKind.Memory or ArrayKind.ReadOnlyMemory or ArrayKind.ImmutableArray or ArrayKind.ReadOnlySpan;

    public static string NamespaceOf(ArrayKind kind) =>
        kind switch
        {
            ArrayKind.Array or ArrayKind.Memory or ArrayKind.ReadOnlyMemory or ArrayKind.ReadOnlySpan => "System",
            ArrayKind.DBusBuffer => "DBusGen",
            ArrayKind.ImmutableArray => "System.Collections.Immutable",
            _ => "System.Collections.Generic",
        };
}

internal sealed record DictionaryType(TypeModel Key, TypeModel Value, DictionaryKind Kind = DictionaryKind.Dictionary) : TypeModel
{
    public override string Signature => $"a{{{Key.Signature}{Value.Signature}}}";

    public override bool IsValueType => false;

    public static string NamespaceOf(DictionaryKind kind) =>
        kind == DictionaryKind.ImmutableDictionary ? "System.Collections.Immutable" : "System.Collections.Generic";
}
