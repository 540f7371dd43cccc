using DBusGen.Generator.Model;
using DBusGen.Validation;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>The C# types that signatures get when nothing names a better one.</summary>
internal static class PlainTypes
{
    /// <param name="signature">One valid complete type.</param>
    public static TypeModel Of(ReadOnlySpan<char> signature) =>
        signature switch
        {
            ['a', '{', char key, .. var value, '}'] => new DictionaryType(Of([key]), Of(value)),
            ['a', .. var element] => new ArrayType(Of(element)),
            ['(', .. var fields, ')'] => TupleOf(fields),
            ['h'] => HandleType.SafeHandle,
            _ => new BasicType(signature[0]),
        };

    private static TupleType TupleOf(ReadOnlySpan<char> fields)
    {
        List<TupleElement> elements = [];
        while (!fields.IsEmpty)
        {
            int length = SignatureRules.FirstTypeLength(fields);
            elements.Add(new TupleElement(null, Of(fields[..length])));
            fields = fields[length..];
        }

        return new TupleType([.. elements]);
    }
}
