using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit.Bindings;

/// <summary>The types and expressions by which a proxy gives other proxies in place of paths.</summary>
internal static class Links
{
    /// <summary>The type that the proxy's own member has.</summary>
    public static TypeModel TypeOf(ArgumentModel result) => result.Link is { } link ? Replace(result.Type, link) : result.Type;

    /// <summary>The type that the proxy's own member has. A single object may be missing, which the path <c>/</c> says.</summary>
    public static TypeModel TypeOf(PropertyModel property) =>
        property.Link switch
        {
            null => property.Type,
            var link when property.Type is OptionalType or BasicType => new OptionalType(Replace(property.Type, link)),
            var link => Replace(property.Type, link),
        };

    public static string Open(ArgumentModel result, string paths) =>
        result.Link is { } link ? Call(IsArray(result.Type) ? "OpenAll" : "Open", link, "this", paths) : paths;

    public static string Open(PropertyModel property, string proxy, string paths) =>
        property.Link is { } link ? Call(IsArray(property.Type) ? "OpenAll" : "OpenIfAny", link, proxy, paths) : paths;

    public static string PathsOf(PropertyModel property, string proxies) =>
        $"{Known.ProxyRuntime}.{(IsArray(property.Type) ? "PathsOf" : "PathOf")}({proxies})";

    private static bool IsArray(TypeModel type) => type.Signature == "ao";

    private static TypeModel Replace(TypeModel type, ObjectLink link) =>
        IsArray(type) ? new ArrayType(new ProxyType(link.Proxy)) : new ProxyType(link.Proxy);

    private static string Call(string method, ObjectLink link, string proxy, string paths) =>
        $"{Known.ProxyRuntime}.{method}<{link.Proxy.Qualified}>({proxy}, {paths})";
}
