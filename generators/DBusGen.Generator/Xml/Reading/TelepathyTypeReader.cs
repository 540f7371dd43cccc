using System.Globalization;
using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Validation;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Reads the type definitions of the Telepathy vocabulary.</summary>
internal static class TelepathyTypeReader
{
    /// <summary>Returns null for an element that is not a definition, or not a usable one.</summary>
    public static SourceType? Read(Element element, List<XmlProblem> problems)
    {
        if (element.Name is not ("tp:enum" or "tp:flags" or "tp:struct" or "tp:mapping"))
        {
            return null;
        }

        var type = new SourceType(
            NamedTypeKind.Enum,
            element["name"] ?? "",
            element["type"] ?? "u",
            NotesReader.Read(element).Documentation
        )
        {
            ArrayName = element["array-name"],
        };
        string? cause = type.Name.Length is 0 or > NameRules.MaxLength
            ? "its name is missing or too long"
            : element.Name switch
            {
                "tp:enum" => ReadValues(ref type, element, "tp:enumvalue"),
                "tp:flags" => ReadValues(ref type, element, "tp:flag"),
                _ => ReadFields(ref type, element),
            };
        if (cause is null)
        {
            return type;
        }

        problems.Add(
            new(
                XmlRule.InvalidNamedType,
                element.Place,
                $"The {element.Name} {XmlProblem.Quote(type.Name)} gives no C# type because {cause}. Its uses keep their plain types."
            )
        );
        return null;
    }

    private static string? ReadFields(ref SourceType type, Element element)
    {
        EquatableArray<SourceArgument> fields =
        [
            .. element
                .ChildrenNamed("tp:member")
                .Select(child => new SourceArgument(child["name"], child["type"] ?? "", child["tp:type"], NotesReader.Read(child))),
        ];
        string inner = string.Concat(fields.Select(field => field.Signature));
        type =
            element.Name == "tp:struct"
                ? type with
                {
                    Kind = NamedTypeKind.Struct,
                    Signature = $"({inner})",
                    Fields = fields,
                }
                : type with
                {
                    Kind = NamedTypeKind.Mapping,
                    Signature = $"a{{{inner}}}",
                    Fields = fields,
                };
        string? brokenRule = fields
            .Select(field => field.Signature)
            .Append(type.Signature)
            .Select(signature => SignatureRules.CheckSingle(signature.AsSpan()))
            .FirstOrDefault(rule => rule is not null);
        return brokenRule is null ? null : $"a signature is invalid: {brokenRule}";
    }

    private static string? ReadValues(ref SourceType type, Element element, string valueElement)
    {
        bool isFlags = element.Name == "tp:flags";
        var range = RangeOf(type.Signature);
        if (range is null && (isFlags || type.Signature != "s"))
        {
            return $"its type {XmlProblem.Quote(type.Signature)} is not an integer{(isFlags ? "" : " or a string")}";
        }

        List<SourceEnumValue> values = [];
        foreach (var child in element.ChildrenNamed(valueElement))
        {
            string text = child["value"] ?? "";
            decimal? number = range is null ? values.Count : ParseNumber(text);
            if (number is null || number < range?.Min || number > range?.Max)
            {
                return $"the value {XmlProblem.Quote(text)} does not fit its type '{type.Signature}'";
            }

            values.Add(new(child["suffix"] ?? child["name"] ?? text, text, number.Value, NotesReader.Read(child).Documentation));
        }

        type = type with { Kind = isFlags ? NamedTypeKind.Flags : NamedTypeKind.Enum, Values = [.. values] };
        return range is null && values.Count == 0 ? "it has no values" : null;
    }

    private static decimal? ParseNumber(string text) =>
        text is ['0', 'x' or 'X', ..]
            ? ulong.TryParse(text.Remove(0, 2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ulong bits)
                ? bits
                : null
            : decimal.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out decimal number)
                ? number
                : null;

    private static (decimal Min, decimal Max)? RangeOf(string signature) =>
        signature switch
        {
            "y" => (byte.MinValue, byte.MaxValue),
            "n" => (short.MinValue, short.MaxValue),
            "q" => (ushort.MinValue, ushort.MaxValue),
            "i" => (int.MinValue, int.MaxValue),
            "u" => (uint.MinValue, uint.MaxValue),
            "x" => (long.MinValue, long.MaxValue),
            "t" => (ulong.MinValue, ulong.MaxValue),
            _ => null,
        };
}
