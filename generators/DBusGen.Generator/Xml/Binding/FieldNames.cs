using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Names for the fields of a struct, as in <c>(Name, Position(X, Y))</c>.</summary>
internal sealed class FieldNames
{
    // Structs nest no deeper.
    private const int MaxDepth = 32;

    private readonly List<(string Name, FieldNames? Inner)> _fields = [];

    /// <summary>Returns null unless the text is a list of different names that a tuple can have.</summary>
    public static FieldNames? Parse(string text)
    {
        string spaced = text.Replace("(", " ( ").Replace(")", " ) ");
        var tokens = new Queue<string>(spaced.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries));
        FieldNames? names = ParseList(tokens, 0);
        return tokens.Count == 0 ? names : null;
    }

    /// <summary>
    /// Names the struct that the type is, or that its arrays and dictionaries hold. Returns null if the names do not fit.
    /// </summary>
    public TypeModel? ApplyTo(TypeModel type) =>
        type switch
        {
            ArrayType array when ApplyTo(array.Element) is { } element => array with { Element = element },
            DictionaryType map when ApplyTo(map.Value) is { } value => map with { Value = value },
            TupleType { Elements.Count: > 1 } tuple when tuple.Elements.Count == _fields.Count => ApplyToTuple(tuple),
            _ => null,
        };

    private static FieldNames? ParseList(Queue<string> tokens, int depth)
    {
        if (depth == MaxDepth || tokens.Count == 0 || tokens.Dequeue() != "(")
        {
            return null;
        }

        var names = new FieldNames();
        while (tokens.Count > 0)
        {
            string name = tokens.Dequeue();
            if (name == ")")
            {
                return names;
            }

            bool isFree =
                Identifiers.IsValid(name)
                && Identifiers.IsTupleElementName(name, names._fields.Count)
                && !names._fields.Exists(other => other.Name == name);
            bool hasInner = tokens.Count > 0 && tokens.Peek() == "(";
            FieldNames? inner = hasInner ? ParseList(tokens, depth + 1) : null;
            if (!isFree || (hasInner && inner is null))
            {
                return null;
            }

            names._fields.Add((name, inner));
        }

        return null;
    }

    private TupleType? ApplyToTuple(TupleType tuple)
    {
        TypeModel?[] types =
        [
            .. tuple.Elements.Select((element, i) => _fields[i].Inner is { } inner ? inner.ApplyTo(element.Type) : element.Type),
        ];
        return types.Contains(null) ? null : new TupleType([.. types.Select((type, i) => new TupleElement(_fields[i].Name, type!))]);
    }
}
