using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tmds;

/// <summary>
/// How the reflection-based Tmds.DBus reads a declaration. Its names also count when they no longer resolve, as after its package was
/// removed. Linked into the code fixes.
/// </summary>
internal static class TmdsShapes
{
    public const string Namespace = "Tmds.DBus";

    public static bool IsTmds(this ITypeSymbol? type, string name) =>
        type is { TypeKind: TypeKind.Error }
            ? type.Name == name || $"{type.Name}Attribute" == name
            : type?.Name == name && type.ContainingNamespace?.ToDisplayString() == Namespace;

    public static AttributeData? FindTmds(this IEnumerable<AttributeData> attributes, string name) =>
        attributes.FirstOrDefault(attribute => attribute.AttributeClass.IsTmds($"{name}Attribute"));

    public static AttributeData? FindOurs(this IEnumerable<AttributeData> attributes, string name) =>
        attributes.FirstOrDefault(attribute => attribute.AttributeClass?.ToDisplayString() == $"DBusGen.{name}Attribute");

    public static AttributeData? FindInterfaceAttribute(ITypeSymbol type) =>
        type.GetAttributes().FindTmds("DBusInterface") ?? type.GetAttributes().FindOurs("DBusInterface");

    /// <summary>Such a type travels as its object's path.</summary>
    public static bool IsRemoteObject(ITypeSymbol type) =>
        type.IsTmds("IDBusObject")
        || (
            type.TypeKind == TypeKind.Interface
            && (FindInterfaceAttribute(type) is not null || type.AllInterfaces.Any(inherited => inherited.IsTmds("IDBusObject")))
        );

    public static bool IsDictionary(ITypeSymbol type) =>
        (type.GetAttributes().FindTmds("Dictionary") ?? type.GetAttributes().FindOurs("DBusDictionary")) is not null;

    /// <summary>A class or struct of the user's own that travels as its fields.</summary>
    public static bool IsStruct(ITypeSymbol type) =>
        type is INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct, IsTupleType: false, DeclaringSyntaxReferences.Length: > 0 }
        && type.BaseType?.SpecialType is SpecialType.System_Object or SpecialType.System_ValueType
        && !IsDictionary(type)
        && type.GetAttributes().FindOurs("DBusConverter") is null;

    public static IEnumerable<IFieldSymbol> FieldsOf(ITypeSymbol type) =>
        type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic);

    public static ITypeSymbol? ResultOf(IMethodSymbol method) =>
        method.ReturnType is INamedTypeSymbol { Name: "Task", TypeArguments: [var result] } ? result : null;

    /// <summary>Such as <c>Task&lt;IDisposable&gt; WatchSeekedAsync(Action&lt;long&gt; handler)</c>.</summary>
    public static bool IsWatch(IMethodSymbol method) =>
        method.Name.StartsWith("Watch", StringComparison.Ordinal)
        && method.Name.EndsWith("Async", StringComparison.Ordinal)
        && ResultOf(method)?.SpecialType == SpecialType.System_IDisposable
        && method.Parameters is [{ Type.Name: "Action" }, ..];

    public static IMethodSymbol[] FindGetters(INamedTypeSymbol owner) =>
        [
            .. Named(owner, "GetPropertyMethod", "GetAsync")
                .Where(method => method.Parameters is [{ Type.SpecialType: SpecialType.System_String }]),
        ];

    public static IMethodSymbol[] FindSetters(INamedTypeSymbol owner) =>
        [
            .. Named(owner, "SetPropertyMethod", "SetAsync")
                .Where(method => method.Parameters is [{ Type.SpecialType: SpecialType.System_String }, _]),
        ];

    public static IMethodSymbol? FindGetAll(INamedTypeSymbol owner) =>
        Named(owner, "GetAllPropertiesMethod", "GetAllAsync").FirstOrDefault(method => method.Parameters.IsEmpty);

    /// <summary>The methods that stand for <c>org.freedesktop.DBus.Properties</c>, and are not the interface's own.</summary>
    public static IEnumerable<IMethodSymbol> FindPropertyMethods(INamedTypeSymbol owner)
    {
        IEnumerable<IMethodSymbol> watches = Named(owner, "WatchPropertiesMethod", "WatchPropertiesAsync").Where(IsWatch);
        IMethodSymbol[] getAll = FindGetAll(owner) is { } found ? [found] : [];
        IMethodSymbol[] all = [.. FindGetters(owner), .. FindSetters(owner), .. getAll, .. watches];
        return owner.GetAttributes().FindTmds("DBusInterface") is not null || watches.Any() || HasGeneratedNames(owner) ? all : [];
    }

    /// <summary>
    /// A store of keys and values may really have Get, Set and GetAll. So under our own attribute, they count only with the names that
    /// Tmds's code generator writes.
    /// </summary>
    private static bool HasGeneratedNames(INamedTypeSymbol owner) =>
        FindGetters(owner).Concat(FindSetters(owner)).Any(method => method.Parameters[0].Name == "prop")
        && FindGetAll(owner) is { } getAll
        && ResultOf(getAll)?.Name.EndsWith("Properties", StringComparison.Ordinal) == true;

    private static IEnumerable<IMethodSymbol> Named(INamedTypeSymbol owner, string option, string usualName)
    {
        AttributeData? attribute = owner.GetAttributes().FindTmds("DBusInterface");
        bool isRenamed = attribute?.NamedArguments.Any(argument => argument.Key == option) == true;
        string? name = isRenamed ? attribute!.NamedArguments.First(argument => argument.Key == option).Value.Value as string : usualName;
        return name is null ? [] : owner.GetMembers(name).OfType<IMethodSymbol>();
    }
}
