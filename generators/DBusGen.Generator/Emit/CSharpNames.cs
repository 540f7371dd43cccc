using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit;

/// <summary>Spells types and member signatures in C#, fully qualified.</summary>
internal class CSharpNames
{
    public static CSharpNames Qualified { get; } = new();

    /// <summary>Leaves out what does not tell overloads apart: nullability and the names of tuple elements.</summary>
    public static CSharpNames Erased { get; } = new() { IsErased = true };

    private bool IsErased { get; init; }

    public virtual string Of(TypeName name) => name.Qualified;

    public string Of(string @namespace, string name) => Of(new TypeName(@namespace, name));

    public string Of(TypeModel type) => type.IsAnnotated && !IsErased ? Nullable(type) : Bare(type);

    public string Nullable(TypeModel type) => $"{Bare(type).TrimEnd('?')}?";

    public string Returns(ReturnKind kind, TypeModel? value)
    {
        if (kind == ReturnKind.Blocking)
        {
            return value is null ? "void" : Of(value);
        }

        string task = Of("System.Threading.Tasks", kind.ToString());
        return value is null ? task : $"{task}<{Of(value)}>";
    }

    public string Parameter(ArgumentModel argument, bool withDefault = true) =>
        $"{(argument.IsParams ? "params " : "")}{Of(argument.Type)} {Identifiers.Escape(argument.Name)}"
        + (withDefault && argument.DefaultValue is { } value ? $" = {value}" : "");

    public string Parameter(ContextParameter context, bool withDefault = true) =>
        $"{(context.IsToken ? Of("System.Threading", "CancellationToken") : Of("DBusGen", "DBusCallContext"))} {Identifiers.Escape(context.Name)}"
        + (withDefault && context.IsOptional ? " = default" : "");

    public string Parameters(MethodModel method, bool withDefaults) =>
        string.Join(
            ", ",
            method
                .Parameters.Select(argument => Parameter(argument, withDefaults))
                .Concat(method.Context is { } context ? [Parameter(context, withDefaults)] : [])
        );

    public string Action(SignalModel signal) =>
        signal.Arguments.Count == 0
            ? Of("System", "Action")
            : $"{Of("System", "Action")}<{string.Join(", ", signal.Arguments.Select(argument => Of(argument.Type)))}>";

    /// <summary>An attribute without its brackets.</summary>
    public virtual string Attribute(string @namespace, string name) => Of(@namespace, $"{name}Attribute");

    public void WriteObsolete(SourceWriter source, ElementModel element)
    {
        if (element.IsDeprecated)
        {
            source.Line(
                $"[{Attribute("System", "Obsolete")}{(element.DeprecationMessage is { } message ? $"({Literals.Quote(message)})" : "")}]"
            );
        }
    }

    // C# writes the outermost rank first, so an array of T[,] is T[][,]: the new brackets go before those of the element.
    private static string ArrayOf(string element) => element.Insert(element.TrimEnd('[', ',', ']').Length, "[]");

    private string Bare(TypeModel type) =>
        type switch
        {
            BasicType basic => BasicTypes.KeywordOf(basic.Code) ?? Of("DBusGen", BasicTypes.NameOf(basic.Code)),
            HandleType handle => Of(handle.Name),
            EnumType @enum => Of(@enum.Name),
            ObjectType @object => Of(@object.Name),
            ConvertedType converted => converted.Value,
            OptionalType optional => IsErased && !optional.IsValueType ? Bare(optional.Value) : Nullable(optional.Value),
            ProxyType proxy => Of(proxy.Name),
            ArrayType { Kind: ArrayKind.Array } array => ArrayOf(Of(array.Element)),
            ArrayType array => $"{Of(ArrayType.NamespaceOf(array.Kind), array.Kind.ToString())}<{Of(array.Element)}>",
            DictionaryType map => $"{Of(DictionaryType.NamespaceOf(map.Kind), map.Kind.ToString())}<{Of(map.Key)}, {Of(map.Value)}>",
            TupleType { Elements.Count: 1 } tuple => $"{Of("System", "ValueTuple")}<{Of(tuple.Elements[0].Type)}>",
            TupleType tuple => $"({string.Join(", ", tuple.Elements.Select(Element))})",
            _ => throw new ArgumentOutOfRangeException(nameof(type), type, "Unknown kind of type."),
        };

    private string Element(TupleElement element, int index) =>
        !IsErased && element.Name is { } name && Identifiers.IsTupleElementName(name, index)
            ? $"{Of(element.Type)} {Identifiers.Escape(name)}"
            : Of(element.Type);
}
