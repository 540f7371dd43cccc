namespace DBusGen.Generator.Model;

/// <summary>Says which interface the objects at a path, or an array of paths, have. A proxy then gives their proxies.</summary>
internal sealed record ObjectLink(TypeName Interface, TypeName Proxy)
{
    /// <summary>Whether a value of this type can be linked.</summary>
    public static bool Fits(TypeModel type) =>
        type switch
        {
            OptionalType optional => Fits(optional.Value),
            ArrayType { Kind: ArrayKind.Array, Element: BasicType { Code: 'o' } } or BasicType { Code: 'o' } => true,
            _ => false,
        };
}

/// <summary>A generated proxy, which stands in a proxy's own members for the path of its object.</summary>
internal sealed record ProxyType(TypeName Name) : TypeModel
{
    public override string Signature => "o";

    public override bool IsValueType => false;
}
