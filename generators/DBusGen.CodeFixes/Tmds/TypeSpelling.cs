using DBusGen.Generator.Tmds;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using static DBusGen.CodeFixes.Tmds.Edits;

namespace DBusGen.CodeFixes.Tmds;

/// <summary>Spells, for one place in a file, the type that travels in DBusGen as a given one does in Tmds.DBus.</summary>
internal sealed class TypeSpelling(Port port, SyntaxNode place)
{
    private readonly SemanticModel _model = port.Compilation.GetSemanticModel(place.SyntaxTree);

    /// <summary>Whether anything spelled so far differs from the type that it was given.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>Tmds.DBus takes a struct or tuple for several arguments, unless it has <c>[Argument]</c>.</summary>
    public static (string Name, ITypeSymbol Type)[]? Spread(ITypeSymbol type) =>
        type switch
        {
            INamedTypeSymbol { IsTupleType: true } tuple =>
            [
                .. tuple.TupleElements.Select(element => (element.IsExplicitlyNamedTupleElement ? element.Name : "", element.Type)),
            ],
            _ when TmdsShapes.IsStruct(type) =>
            [
                .. TmdsShapes.FieldsOf(type).Select(field => ((field.AssociatedSymbol ?? field).Name.TrimStart('_'), field.Type)),
            ],
            _ => null,
        };

    public string Of(ITypeSymbol type)
    {
        if (FindCounterpart(type) is { } counterpart)
        {
            HasChanged = true;
            return counterpart;
        }

        port.Reach(type);
        return type switch
        {
            IArrayTypeSymbol array => $"{Of(array.ElementType)}[]",
            INamedTypeSymbol { IsTupleType: true, TupleElements.Length: > 1 } => OfTuple(Spread(type)!),
            INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T, TypeArguments: [var value] } =>
                $"{Of(value)}?",
            INamedTypeSymbol { TypeArguments.Length: > 0 } generic =>
                $"{Display(generic).Split('<')[0]}<{string.Join(", ", generic.TypeArguments.Select(Of))}>",
            _ => Display(type),
        };
    }

    public string OfTuple((string Name, ITypeSymbol Type)[] elements) =>
        elements is [var only]
            ? Of(only.Type)
            : $"({string.Join(", ", elements.Select(element => $"{Of(element.Type)} {Escape(element.Name)}".TrimEnd()))})";

    /// <summary>The attribute that makes a proxy give proxies, as Tmds's did, or null if the type is no interface or array of one.</summary>
    public string? FindObjectLink(ITypeSymbol type, string index = "")
    {
        ITypeSymbol target = type is IArrayTypeSymbol array ? array.ElementType : type;
        if (target.TypeKind != TypeKind.Interface || TmdsShapes.FindInterfaceAttribute(target) is null)
        {
            return null;
        }

        port.Reach(target);
        return $"{Ours}DBusObject(typeof({Display(target)}){index})";
    }

    private string? FindCounterpart(ITypeSymbol type) =>
        type switch
        {
            { SpecialType: SpecialType.System_Object } or ITypeParameterSymbol { TypeParameterKind: TypeParameterKind.Method } =>
                $"{Ours}Variant",
            _ when type.IsTmds("ObjectPath") || TmdsShapes.IsRemoteObject(type) => $"{Ours}ObjectPath",
            _ when type.IsTmds("Signature") => $"{Ours}Signature",
            _ when type.IsTmds("CloseSafeHandle") => "Microsoft.Win32.SafeHandles.SafeFileHandle",
            IArrayTypeSymbol array => FindDictionary(array.ElementType),
            INamedTypeSymbol { Name: "IEnumerable" or "IList" or "ICollection" or "List", TypeArguments: [var element] } => FindDictionary(
                element
            ),
            _ => null,
        };

    private string? FindDictionary(ITypeSymbol element) =>
        element is INamedTypeSymbol { Name: "KeyValuePair", TypeArguments: [var key, var value] }
            ? $"{Display(element).Split('<')[0].Replace("KeyValuePair", "IDictionary")}<{Of(key)}, {Of(value)}>"
            : null;

    private string Display(ITypeSymbol type) =>
        SymbolDisplay.ToMinimalDisplayString(type.WithNullableAnnotation(NullableAnnotation.NotAnnotated), _model, place.SpanStart);
}
